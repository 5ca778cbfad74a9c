"""A directed road network: stops on it, and shortest paths through it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from ..arrays import Floats, Ints
from ..globe import Plane, metres

Mask = NDArray[np.bool_]


class Spot(NamedTuple):
    """A point on a road: its segment, and the share of the way along it."""

    segment: int
    share: float


@dataclass(frozen=True, eq=False)
class Network:
    """Straight segments between nodes, in the order in which they follow each other on a road.

    Attributes
    ----------
    points
        Each node's longitude and latitude.
    ends
        Each segment's first and second node.
    costs
        Each segment's whole-number cost forwards and backwards; infinity where it is barred.
    boardable
        Whether riders can board on each segment.
    """

    points: Floats
    ends: Ints
    costs: Floats
    boardable: Mask

    def only(self, kept: Mask) -> "Network":
        return Network(self.points, self.ends[kept], self.costs[kept], self.boardable[kept])

    def components(self) -> Ints:
        """A label for each segment, shared where a bus can go there and back; else −1."""
        first, second = csgraph.connected_components(self._graph, connection="strong")[1][
            self.ends.T
        ]
        return np.where(first == second, first, -1)

    def within(self, points: Floats, margin: float) -> Mask:
        """The segments whose box meets the box around ``points``, widened by ``margin`` metres."""
        widening = margin / Plane(points[np.abs(points[:, 1]).argmax()]).scale
        low, high = self._boxes
        return ((high >= points.min(0) - widening) & (low <= points.max(0) + widening)).all(axis=1)

    def nearest(self, point: Floats, segments: Ints) -> tuple[Spot, float]:
        """The spot on ``segments`` that is nearest to ``point``, and the metres to it."""
        start, end = Plane(point).flat(self.points[self.ends[segments].T])
        step = end - start
        shares = np.clip(-(start * step).sum(1) / np.maximum((step * step).sum(1), 1e-12), 0, 1)
        best = np.hypot(*(start + shares[:, None] * step).T).argmin()
        spot = Spot(int(segments[best]), float(shares[best]))
        return spot, float(metres(point, self.point_at(spot)))

    def point_at(self, spot: Spot) -> Floats:
        start, end = self.points[self.ends[spot.segment]]
        return start + spot.share * (end - start)

    def spot_of(self, node: int) -> Spot:
        segment, side = np.argwhere(self.ends == node)[0]
        return Spot(int(segment), float(side))

    def split(self, spots: list[Spot]) -> tuple["Network", Ints]:
        """This network with a node at each of ``spots``, and those nodes."""
        nodes = {s: self.ends[s.segment, int(s.share)] for s in spots if s.share in (0, 1)}
        cuts = sorted(set(spots) - nodes.keys())
        nodes |= {cut: len(self.points) + index for index, cut in enumerate(cuts)}

        segments = np.array([cut.segment for cut in cuts], np.int64)
        parent = np.sort(np.concatenate([np.arange(len(self.ends)), segments]))
        ends, shares = self.ends[parent], np.tile([0.0, 1.0], (len(parent), 1))
        for index, cut in enumerate(cuts):
            piece = cut.segment + index  # Every earlier cut has added one piece.
            ends[piece, 1] = ends[piece + 1, 0] = nodes[cut]
            shares[piece, 1] = shares[piece + 1, 0] = cut.share
        whole = self.costs[parent]
        part = np.diff(np.rint(shares * whole.min(axis=1, keepdims=True)))
        costs = np.where(np.isfinite(whole), part, np.inf)

        points = np.vstack([self.points, *map(self.point_at, cuts)])
        network = Network(points, ends, costs, self.boardable[parent])
        return network, np.array([nodes[spot] for spot in spots], np.int64)

    def distances(self, nodes: Ints) -> tuple[Floats, Mask]:
        """The shortest paths among connected ``nodes``: their costs, and the segments they use."""
        nodes, position = np.unique(nodes, return_inverse=True)
        # No path is longer than the one by way of the first node, so no search need go further.
        limit = sum(
            csgraph.dijkstra(graph, indices=nodes[0])[nodes].max()
            for graph in (self._graph, self._graph.T)
        )
        matrix, used = np.empty((len(nodes), len(nodes))), np.zeros(len(self.ends), bool)
        for row, source in zip(matrix, nodes, strict=True):
            costs, before = self._search(source, limit)
            row[:] = costs[nodes]
            reached = _ancestors(before, nodes)
            used[self.segments(before[reached], reached)] = True
        return matrix[np.ix_(position, position)], used

    def route(self, source: int, target: int) -> Ints:
        """The nodes of a shortest path between two connected nodes, in order."""
        before = self._search(source, np.inf)[1]
        return np.append(source, _ancestors(before, np.array([target]))[::-1])

    def segments(self, tails: Ints, heads: Ints) -> Ints:
        """The cheapest segment from each of ``tails`` to its neighbour in ``heads``."""
        keys, segments, _ = self._arcs
        return segments[np.searchsorted(keys, tails.astype(np.int64) * len(self.points) + heads)]

    def _search(self, source: int, limit: float) -> tuple[Floats, Ints]:
        return csgraph.dijkstra(self._graph, indices=source, limit=limit, return_predecessors=True)

    @cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        start, end = self.points[self.ends.T]
        return np.minimum(start, end), np.maximum(start, end)

    @cached_property
    def _arcs(self) -> tuple[Ints, Ints, Floats]:
        """Each drivable pair of nodes as one sorted key, with its cheapest segment and cost."""
        segment, direction = np.nonzero(np.isfinite(self.costs))
        keys = self.ends[segment, direction] * len(self.points) + self.ends[segment, 1 - direction]
        costs = self.costs[segment, direction]
        order = np.lexsort((costs, keys))
        order = order[np.diff(keys[order], prepend=-1) > 0]  # Scipy would add parallel arcs up.
        return keys[order], segment[order], costs[order]

    @cached_property
    def _graph(self) -> csr_array:
        keys, _, costs = self._arcs
        size = len(self.points)
        tails, heads = (nodes.astype(np.int32) for nodes in np.divmod(keys, size))
        return csr_array((costs, (tails, heads)), shape=(size, size))


def _ancestors(before: Ints, nodes: Ints) -> Ints:
    """Every node on the way back from ``nodes`` to the root of a search, the root left out."""
    seen: dict[int, None] = {}
    for node in nodes.tolist():
        while node not in seen and (previous := before.item(node)) >= 0:
            seen[node] = None
            node = previous
    return np.fromiter(seen, np.int64)
