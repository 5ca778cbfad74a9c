"""The part of a road network that a saved instance keeps."""

from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from .. import polyline
from ..arrays import Floats, Ints
from ..geography import Road
from ..globe import Plane
from .network import Mask, Network

_MARGIN = 700.0
_MOST_BACKGROUND = 12_000  # Segments, which come to about 200 kB.


def excerpt(
    network: Network, used: Mask, stops: Ints, frame: Floats
) -> tuple[tuple[Road, ...], tuple[int, ...]]:
    """The ``used`` segments and those around ``frame``, as roads; and each stop's junction."""
    network = network.only(used | _background(network, used, stops, frame))
    if not len(network.ends):
        return (), ()
    ends, open_ways = network.ends, np.isfinite(network.costs)
    junction = np.bincount(ends.ravel(), minlength=len(network.points)) != 2
    junction[stops] = True
    carries_on = (ends[1:, 0] == ends[:-1, 1]) & ~junction[ends[1:, 0]]
    carries_on &= (open_ways[1:] == open_ways[:-1]).all(axis=1)

    numbers = {node: number for number, node in enumerate(dict.fromkeys(stops.tolist()))}
    roads = []
    for first, after in pairwise([0, *np.flatnonzero(~carries_on) + 1, len(ends)]):
        nodes = [ends.item(first, 0), *ends[first:after, 1].tolist()]
        start, end = (numbers.setdefault(node, len(numbers)) for node in (nodes[0], nodes[-1]))
        forward, backward = (
            None if cost == np.inf else cost for cost in network.costs[first:after].sum(0).tolist()
        )
        roads.append(Road(start, end, forward, backward, polyline.encode(network.points[nodes])))
    return tuple(roads), tuple(numbers[node] for node in stops.tolist())


def _background(network: Network, used: Mask, stops: Ints, frame: Floats) -> Mask:
    """The segments around the line; on a dense map, only those nearest to the driven ones."""
    driven = network.points[np.append(network.ends[used], stops)]
    around = network.within(np.vstack([frame, driven]), _MARGIN)
    if around.sum() > _MOST_BACKGROUND:
        segments, flat = np.flatnonzero(around), Plane(driven[0]).flat
        away = KDTree(flat(driven)).query(flat(network.points[network.ends[segments, 0]]))[0]
        around[segments[np.argsort(away, kind="stable")[_MOST_BACKGROUND:]]] = False
    return around
