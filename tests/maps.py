"""A small map made for the tests, and its shortest paths by networkx.

Three villages lie from west to east. Positions are metres east and north of `ORIGIN`::

                                                 x -- y   an island
                                 r2
    a ---- b ---- c ---- d --- r1  r4 --- e ---- f ---- g
    |      |                     r3              |
    h --<- i  one-way        roundabout          l
           '----------- private road ------------'
"""

import json
import math
from itertools import pairwise
from xml.sax.saxutils import quoteattr

import networkx as nx

ORIGIN = (11.0, 50.0)
RADIUS = 6_371_009

NODES = {
    "a": (0, 0),
    "b": (150, 0),
    "h": (0, -120),
    "i": (150, -120),
    "c": (1000, 0),
    "d": (1900, 0),
    "r1": (1960, 0),
    "r2": (2000, 70),
    "r3": (2000, -30),
    "r4": (2040, 0),
    "e": (3000, 0),
    "f": (4000, 0),
    "g": (4150, 0),
    "l": (4000, -150),
    "x": (4000, 900),
    "y": (4200, 900),
}
WAYS = [
    ("a b c d r1", {"highway": "secondary"}),
    ("r4 e f g", {"highway": "secondary", "maxspeed": "36"}),
    ("r1 r3 r4 r2 r1", {"highway": "secondary", "junction": "roundabout"}),
    ("b i h a", {"highway": "residential", "oneway": "yes"}),
    ("f l", {"highway": "residential"}),
    ("i l", {"highway": "service", "access": "private"}),
    ("h g", {"highway": "footway"}),
    ("x y", {"highway": "residential"}),
]
PLACES = [("West", (60, 0)), ("Mühle", (2000, 0)), ("East", (4050, 0))]
VILLAGES = [name for name, _ in PLACES]

# What a bus may drive, and how fast in km/h, written out so that it shares no rule with the reader.
TWO_WAY = [("a b c d r1", 60), ("r4 e f g", 36), ("f l", 25)]
ONE_WAY = [("r1 r3 r4 r2 r1", 60), ("b i h a", 25)]


def degrees(position):
    """The longitude and latitude of a node's name, or of metres east and north."""
    east, north = NODES.get(position, position)
    degree = math.radians(RADIUS)
    return (
        round(ORIGIN[0] + east / degree / math.cos(math.radians(ORIGIN[1])), 7),
        round(ORIGIN[1] + north / degree, 7),
    )


def length(start, end):
    """Metres between two points, by the angle between their vectors."""

    def vector(point):
        lon, lat = map(math.radians, point)
        return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)

    return 2 * RADIUS * math.asin(math.dist(vector(start), vector(end)) / 2)


def reference(two_way=TWO_WAY, one_way=ONE_WAY):
    graph = nx.DiGraph()
    backwards = [(" ".join(reversed(nodes.split())), speed) for nodes, speed in two_way]
    for nodes, speed in [*two_way, *backwards, *one_way]:
        for start, end in pairwise(nodes.split()):
            metres = length(degrees(start), degrees(end))
            graph.add_edge(start, end, distance=metres, time=metres / (speed / 3.6))
    return graph


def write_map(path, ways=WAYS, places=PLACES, node_tags=(), sign=1, ways_first=False):
    def tags(pairs):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in pairs.items())

    def node(number, position, pairs):
        lon, lat = degrees(position)
        return f'<node id="{sign * number}" lat="{lat}" lon="{lon}">{tags(pairs)}</node>'

    ids = {name: number for number, name in enumerate([*NODES, "missing"], 1)}
    nodes = [node(ids[name], name, dict(node_tags).get(name, {})) for name in NODES]
    for number, (name, position) in enumerate(places, 100):
        nodes.append(node(number, position, {"place": "village", "name": name}))
    lines = []
    for number, (names, pairs) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{sign * ids[name]}"/>' for name in names.split())
        lines.append(f'<way id="{sign * number}">{refs}{tags(pairs)}</way>')
    body = "\n".join(lines + nodes if ways_first else nodes + lines)
    path.write_text(f'<osm version="0.6">\n{body}\n</osm>\n', encoding="utf-8")
    return path


def write_bookings(path, trips, names=None):
    """Each trip is a pickup and a drop-off, as `degrees` takes them."""
    rows = ["rider,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon"]
    for number, trip in enumerate(trips):
        cells = [str(value) for stop in trip for value in reversed(degrees(stop))]
        rows.append(",".join([names[number] if names else f"R{number + 1}", *cells]))
    path.write_text("\n".join(rows) + "\n", encoding="utf-8")
    return path


def square(name, centre, half=200, **properties):
    """A village as a GeoJSON feature."""
    east, north = centre
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    ring = [list(degrees((east + half * x, north + half * y))) for x, y in corners]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"name": name, **properties}, "geometry": geometry}


def write_villages(path, features=None, **members):
    features = [square(*place) for place in PLACES] if features is None else features
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features, **members}))
    return path
