"""The villages of a line, and their outlines from the map's named places."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from ..arrays import Floats
from ..errors import InputError
from ..globe import Plane, metres, spoken
from ..names import suggestion
from .osm import Place, RoadMap

# How far from its place node a settlement's houses may lie, in metres.
_REACH = {"city": 6000, "town": 2500, "village": 1200, "hamlet": 400, "isolated_dwelling": 150}
_REACH_OF_A_PART = 800  # A suburb, a quarter or a locality.
_CORE = 1 / 6  # The share of the reach that counts even where no house is mapped.
_MARGIN = 40.0
_FIELD = 250.0  # Open land of this width ends a settlement.
_GRID = 20.0


@dataclass(frozen=True, eq=False)
class Village:
    """``area`` is a shapely polygon, or several, in longitude and latitude like ``centre``."""

    name: str
    centre: Floats
    area: shapely.Geometry

    @property
    def rings(self) -> tuple[Floats, ...]:
        parts = shapely.get_exterior_ring(shapely.get_parts(self.area))
        return tuple(shapely.get_coordinates(ring).round(6) for ring in parts)


def named_villages(road_map: RoadMap, names: Sequence[str]) -> list[Village]:
    """The places called ``names``, each outlined by its own built-up area."""
    places = [find_place(road_map.places, name) for name in names]
    for index, place in enumerate(places):
        if any((place.point == earlier.point).all() for earlier in places[:index]):
            raise InputError(f"{place.name!r} comes twice, but a line passes each village once")
    return [Village(place.name, place.point, _outline(place, places, road_map)) for place in places]


def find_place(places: Sequence[Place], name: str) -> Place:
    """The one place called ``name``, or ``name@id`` where several share it."""
    wanted, _, node = name.partition("@")
    key = _plain(wanted)
    found = [place for place in places if _plain(place.name) == key] or [
        place for place in places if key in map(_plain, place.other_names)
    ]
    if not found:
        known = sorted({place.name for place in places})
        hint = suggestion(wanted, known) or (
            f"; it has {', '.join(known[:30])}{' and more' * (len(known) > 30)}"
            if known
            else "; it has no place nodes, so give the villages as GeoJSON polygons"
        )
        raise InputError(f"the map has no place called {wanted!r:.60}{hint}")
    chosen = [place for place in found if node.strip() in ("", str(place.id))]
    if len(chosen) != 1:
        options = "; ".join(f"{p.name}@{p.id} ({p.kind} at {spoken(p.point)})" for p in found)
        raise InputError(f"{name!r:.60} does not name one place; write one of: {options}")
    return chosen[0]


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _reach(place: Place) -> float:
    return _REACH.get(place.kind, _REACH_OF_A_PART)


def _outline(place: Place, line: list[Place], road_map: RoadMap) -> shapely.Geometry:
    """The hull of the place's houses, cut back to what is nearer to it than to its neighbours."""
    plane, reach = Plane(place.point), _reach(place)
    core = shapely.Point(0, 0).buffer(_CORE * reach, quad_segs=4)
    houses = shapely.multipoints(_adjoining(plane.flat(_houses(place, road_map)), _CORE * reach))
    area = shapely.GeometryCollection([core, houses]).convex_hull.buffer(_MARGIN, quad_segs=2)
    for other in line:
        if other is not place and metres(place.point, other.point) < 3 * reach:
            area &= _nearer_half(plane.flat(other.point), 4 * reach)
    return shapely.transform(area.simplify(5), plane.degrees)


def _houses(place: Place, road_map: RoadMap) -> Floats:
    """The built-up points that no other settlement has a better claim to, for its size."""
    points = road_map.built_up
    points = points[metres(place.point, points) < _reach(place)]
    for other in road_map.places:
        rival = other is not place and other.kind in _REACH
        if rival and metres(place.point, other.point) < _reach(place) + _reach(other):
            weight = np.sqrt(_reach(place) / _reach(other)) if place.kind in _REACH else 1
            points = points[metres(place.point, points) <= weight * metres(other.point, points)]
    return points


def _adjoining(houses: Floats, core: float) -> Floats:
    """The houses that hang together with those at the origin, unlike a neighbour's off the map."""
    if not len(houses):
        return houses
    houses = np.unique(np.rint(houses / _GRID), axis=0) * _GRID
    tree = KDTree(houses)
    neighbours = tree.sparse_distance_matrix(tree, _FIELD, output_type="coo_matrix")
    groups = csgraph.connected_components(neighbours, directed=False)[1]
    return houses[np.isin(groups, groups[np.hypot(*houses.T) <= core + _FIELD])]


def _nearer_half(other: Floats, size: float) -> shapely.Geometry:
    """The plane that is nearer to the origin than to ``other``, as far as ``size``."""
    away = other / np.hypot(*other) * size
    aside, middle = np.array([-away[1], away[0]]), other / 2
    return shapely.Polygon([middle + aside, middle - aside, -aside - away, aside - away])
