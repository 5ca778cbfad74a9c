"""Maps sketched in a few lines, written as XML or as Overpass JSON.

Unless a test says otherwise, a rider goes from w to e. Positions are metres, as in `maps`::

                 n1 ------- n2              the loop: 2,000 m further than the main road
                 |          |
    w ---- a --- b -- c --- d ---- e
"""

import json
from xml.sax.saxutils import quoteattr

import dialaride

import maps

NODES = {
    "w": (0, 0),
    "a": (500, 0),
    "b": (1000, 0),
    "c": (1500, 0),
    "d": (2000, 0),
    "e": (3000, 0),
    "n1": (1000, 1000),
    "n2": (2000, 1000),
}
WAYS = {"in": "w a b", "bc": "b c", "cd": "c d", "out": "d e", "loop": "b n1 n2 d"}
DIRECT, ROUND = 3000, 5000


class Sketch:
    """``nodes``, ``ways`` and ``relations`` hold Overpass's JSON elements, by name."""

    def __init__(self, nodes=NODES, ways=WAYS, places=(("West", "w"), ("East", "e"))):
        self.nodes, self.ways, self.relations, self.positions = {}, {}, [], {}
        for name, position in nodes.items():
            self.node(name, position)
        for name, through in ways.items():
            self.way(name, through, {"highway": "secondary"})
        for name, node in places:
            self.node(name, nodes[node], {"place": "village", "name": name})

    def node(self, name, position, tags=()):
        lon, lat = maps.degrees(position)
        self.positions[name] = position
        element = {"type": "node", "id": len(self.nodes) + 1, "lat": lat, "lon": lon}
        self.nodes[name] = element | {"tags": dict(tags)}

    def way(self, name, through, tags=()):
        refs = [self.nodes[node]["id"] for node in through.split()]
        number = self.ways.get(name, {"id": len(self.ways) + 1})["id"]
        self.ways[name] = {"type": "way", "id": number, "nodes": refs, "tags": dict(tags)}

    def relation(self, tags, **roles):
        members = [
            {"type": each["type"], "ref": each["id"], "role": role.strip("_")}
            for role, names in roles.items()
            for name in names.split()
            for each in [self.ways.get(name) or self.nodes.get(name, {"type": "way", "id": 999})]
        ]
        element = {"type": "relation", "id": len(self.relations) + 1, "members": members}
        self.relations.append(element | {"tags": tags})

    def restrict(self, tags, start, via, target):
        tags = {"restriction": tags} if isinstance(tags, str) else tags
        self.relation({"type": "restriction"} | tags, from_=start, via=via, to=target)
        return self

    def tag(self, name, tags):
        (self.ways.get(name) or self.nodes[name])["tags"].update(tags)
        return self

    def elements(self):
        return [*self.nodes.values(), *self.ways.values(), *self.relations]

    def build(self, folder, trips=(("w", "e"),), text=None, **options):
        path = folder / "map"
        path.write_bytes(text or as_xml(self.elements()))
        trips = [[self.positions.get(stop, stop) for stop in trip] for trip in trips]
        bookings = maps.write_bookings(folder / "day.csv", trips)
        return dialaride.build(bookings, **{"map": path, "villages": "West,East"} | options)

    def ride(self, folder, start="w", end="e", **options):
        """The metres of one rider's direct way, to the nearest ten."""
        return round(self.build(folder, [(start, end)], **options).distances[1, 3], -1)


def as_json(elements, **more):
    return json.dumps({"version": 0.6, "elements": elements, **more}).encode()


def as_xml(elements, remark=None):
    ending = f"<remark> {remark} </remark>" if remark else ""
    head = '<?xml version="1.0" encoding="UTF-8"?>'
    return f'{head}<osm version="0.6">{"".join(map(_xml, elements))}{ending}</osm>'.encode()


def _xml(element, name=None):
    plain = {key: value for key, value in element.items() if not isinstance(value, dict | list)}
    name = name or plain.pop("type")
    refs, shape = [{"ref": ref} for ref in element.get("nodes", ())], element.get("geometry")
    if shape:
        refs = [ref | (at or {}) for ref, at in zip(refs or [{}] * len(shape), shape, strict=True)]
    parts = [_xml(element["center"], "center")] if "center" in element else []
    parts += [_xml(ref, "nd") for ref in refs]
    parts += [_xml(member, "member") for member in element.get("members", ())]
    parts += [_xml({"k": k, "v": v}, "tag") for k, v in element.get("tags", {}).items()]
    given = " ".join(
        f"{key}={quoteattr(str(value).replace('False', 'false'))}" for key, value in plain.items()
    )
    return f"<{name} {given}>{''.join(parts)}</{name}>\n"
