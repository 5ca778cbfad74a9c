"""The lines, arrows, badges and labels that show one tour at one magnification."""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from ..arrays import Floats
from ..instance import Instance
from ..itinerary import Action, action_at
from .layout import Layout, Village
from .placement import bow, letters, place_badges, place_labels, spaced
from .words import COLOURS, badge_text, village_label

# In pixels of the screen or the picture.
BADGE_RADIUS = 10.5
ARROW = np.array([[7.0, 0.0], [-6.0, 5.5], [-3.0, 0.0], [-6.0, -5.5]])
_LANE, _ARROW_SPACING, _SHORTEST_WITH_ARROW = 2.6, 85.0, 30.0
_FOOT = 20.0  # Of a map: the credit and the scale stand there.

MOST_NUMBERED = 130
_MOST_NAMED, _MOST_CLOSED = 100, 30


@dataclass(frozen=True, eq=False)
class Line:
    """``kind`` is "leg", "back" (to an earlier village), "trip" or "closed"."""

    kind: str
    origin: int
    destination: int
    points: Floats
    width: float

    @property
    def colour(self) -> str:
        return COLOURS[self.kind]


@dataclass(frozen=True, eq=False)
class Badge:
    """A stop at ``anchor``, whose number stands at ``centre``: None if there is no room."""

    location: int
    action: Action
    text: str
    anchor: Floats
    centre: Floats | None


@dataclass(frozen=True, eq=False)
class Marks:
    """``arrows`` are a line, a point and an angle in degrees; ``labels`` a text and its centre."""

    lines: list[Line]
    arrows: list[tuple[Line, Floats, float]]
    badges: list[Badge]
    labels: list[tuple[str, Floats]]


def links(instance: Instance, tour: tuple[int, ...] | None) -> list[tuple[str, int, int]]:
    """The kind, origin and destination of each line: the legs, or else the riders' trips."""
    if tour is not None:
        of = np.zeros(len(tour)) if instance.clusters is None else instance.clusters.of
        return [("back" if of[v] < of[u] else "leg", u, v) for u, v in pairwise(tour)]
    trips = [("trip", rider, rider + instance.persons) for rider in range(1, instance.persons)]
    closed = np.isinf(instance.distances)
    if closed.sum() > _MOST_CLOSED:
        return trips
    return [*(("closed", u, v) for u, v in np.argwhere(closed).tolist()), *trips]


def mark(
    instance: Instance, layout: Layout, tour: tuple[int, ...] | None, zoom: float = 1.0
) -> Marks:
    """Everything drawn over the ground, in the pixels of the layout magnified by ``zoom``."""
    anchors, wanted = layout.points * zoom, links(instance, tour)
    room = max(zoom, zoom**2)
    numbered = len(anchors) <= MOST_NUMBERED * room
    frame = np.array([[0.0, 0.0], [layout.width, layout.height]]) * zoom
    frame[1, 1] -= 0 if layout.leg is None else _FOOT
    homes = np.array([frame] * len(anchors)) if layout.homes is None else layout.homes * zoom
    centres = np.full_like(anchors, np.nan)
    villages = [
        (village_label(instance, village.name), _rim(village, zoom))
        for village in layout.villages[:: 1 if len(layout.villages) <= _MOST_NAMED * room else 10]
    ]
    if layout.leg is not None:
        ways = [_lane(layout.leg(u, v) * zoom) for _, u, v in wanted]
        taken = anchors
        if len(anchors) <= MOST_NUMBERED:  # More would leave no spot off the tour anyway.
            taken = np.concatenate([anchors, *(spaced(way, 8.0) for way in ways)])
            taken = np.unique(np.round(taken / 3) * 3, axis=0)
        # Names go first: unlike a badge, a name has no line to lead back to its place.
        labels = place_labels(villages, taken, frame[1])
        if numbered:
            centres = place_badges(anchors, homes, np.concatenate([taken, *map(letters, labels)]))
    else:
        labels = place_labels(villages, None, frame[1])
        if numbered:
            centres = place_badges(anchors, homes)
        anchors = np.where(np.isnan(centres), anchors, centres)
        others = anchors if len(anchors) <= MOST_NUMBERED else anchors[:0]
        ways = [bow(anchors[u], anchors[v], others, frame) for _, u, v in wanted]

    widths = [2.0] * len(ways) if tour is None else _widths(instance, tour, layout)
    thin = 1.0 if numbered else 0.45
    lines = [
        Line(*link, way, thin * width)
        for link, way, width in zip(wanted, ways, widths, strict=True)
    ]
    arrows = _arrows(lines, layout.leg is not None) if numbered else []
    return Marks(lines, arrows, _badges(instance, tour, anchors, centres), labels)


def _rim(village: Village, zoom: float) -> Floats:
    """Points all along the outline, whose corners may lie far apart."""
    rings = [ring * zoom for ring in village.rings]
    return np.concatenate([*rings, *(spaced(ring, 6.0 * max(zoom, 1)) for ring in rings)])


def _badges(
    instance: Instance, tour: tuple[int, ...] | None, anchors: Floats, centres: Floats
) -> list[Badge]:
    badges = []
    for step, location in enumerate(range(len(anchors)) if tour is None else tour):
        action = action_at(instance, location)
        text = badge_text(instance, location) if tour is None else str(step)
        centre = None if np.isnan(centres[location, 0]) else centres[location]
        badges.append(Badge(location, action, text, anchors[location], centre))
    return badges


def _widths(instance: Instance, tour: tuple[int, ...], layout: Layout) -> list[float]:
    """Even on a map, where the two directions must fit on one road; else by persons aboard."""
    if layout.leg is not None:
        return [3.2] * (len(tour) - 1)
    aboard = list(accumulate(1 if stop < instance.persons else -1 for stop in tour[:-1]))
    each = 3.6 / max(*aboard, 6)
    return [0.7 + each * persons for persons in aboard]


def _lane(way: Floats) -> Floats:
    """``way`` moved to its right, so that there and back are two lines."""
    moved = np.diff(np.round(way / 2), axis=0).any(axis=1)  # Finer detail would make loops.
    way = np.concatenate([way[:1], way[1:][moved]])
    if len(way) < 2:
        return np.repeat(way, 2, axis=0)
    steps = np.diff(way, axis=0)
    steps /= np.hypot(*steps.T)[:, None]
    heading = (np.concatenate([steps[:1], steps]) + np.concatenate([steps, steps[-1:]])) / 2
    return way + _LANE * heading[:, ::-1] * (-1, 1)


def _arrows(lines: list[Line], repeated: bool) -> list[tuple[Line, Floats, float]]:
    """One in the middle of each line, or ``repeated`` along it, but never two on one spot."""
    arrows = {}
    for line in lines:
        even = spaced(line.points, 3.0)
        length = 3.0 * (len(even) - 1)
        if length < _SHORTEST_WITH_ARROW:
            continue
        count = max(1, round(length / _ARROW_SPACING)) if repeated else 1
        for index in ((np.arange(count) + 0.5) / count * (len(even) - 1)).astype(int):
            x, y = even[index + 1] - even[index - 1]
            angle = math.degrees(math.atan2(y, x))
            spot = (*np.round(even[index] / (24 if repeated else 4)).tolist(), round(angle / 90))
            arrows[spot] = (line, even[index], angle)
    return list(arrows.values())
