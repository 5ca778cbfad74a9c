"""The format of Li and Lim (2001): pickups and deliveries with time windows, for a fleet."""

from ..instance import Instance
from .benchmark import lines
from .depot_days import Node, depot_day, has_header, read_buses, read_nodes


def looks_like_li_lim(text: str) -> bool:
    """Whether a text that starts with numbers starts with three."""
    return has_header(text, 3)


def read_li_lim(text: str, name: str) -> Instance:
    """Riders are numbered in the order of their pickups in the file. A load is a party."""
    rest = lines(text)
    head = next(rest)
    buses, capacity, speed = head.words
    depot, *nodes = read_nodes(rest, "id x y load earliest latest service pickup drop-off")
    if head.real(speed) not in (0, 1):
        raise head.error(f"the speed is {speed:.40}, but must be 1 or 0: distances serve as times")
    by_id = {_ids(node)[0]: node for node in nodes}
    partners = [_partner(node, by_id) for node in nodes]
    rides = [ride for ride in zip(nodes, partners, strict=True) if _ids(ride[0])[2]]
    return depot_day(name, depot, depot, rides, **read_buses(head, buses, capacity))


def _ids(node: Node) -> tuple[int, ...]:
    """Its own, its pickup's and its drop-off's. Of the last two, one is 0."""
    words = node.line.words
    return tuple(map(node.line.whole, (words[0], *words[-2:])))


def _partner(node: Node, by_id: dict[int, Node]) -> Node:
    own, pickup, drop_off = _ids(node)
    if bool(pickup) == bool(drop_off):
        raise node.line.error(
            f"node {own} must name its pickup or its drop-off, and 0 for the other"
        )
    other = pickup or drop_off
    if other not in by_id:
        raise node.line.error(f"its partner {other} is no stop of the file; is the file cut short?")
    if _ids(by_id[other])[1:] != ((own, 0) if drop_off else (0, own)):
        raise node.line.error(
            f"node {own} and its partner {other} must be a pickup and a drop-off "
            "that name each other"
        )
    return by_id[other]
