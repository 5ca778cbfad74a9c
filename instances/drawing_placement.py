"""Keeping badges, labels and legs out of each other's way. Everything is in pixels."""

import math

import numpy as np

from .arrays import Floats

LABEL_SIZE = 13.0

_APART, _OFF_THE_ROAD = 23.5, 15.0
_LOOSE = 33.0  # Leaves room for a leg between two badges.
_REACH = 110.0
_CROWD = 200

_TURNS = np.arange(400)
# A sunflower's seeds: spots spread evenly over a disc, nearest first.
_SPOTS = (_REACH * np.sqrt(_TURNS / len(_TURNS)))[:, None] * np.column_stack(
    [np.cos(2.39996 * _TURNS), np.sin(2.39996 * _TURNS)]
)
_SIDES = [(1, 0), (-1, 0), (0, -1), (0, 1), (0.8, -0.8), (-0.8, 0.8), (-0.8, -0.8), (0.8, 0.8)]
_BENDS = (0.1, 0.18, -0.1, 0.28, -0.18, 0.04, -0.28)
_ALONG = np.linspace(0, 1, 17)[:, None]


def place_badges(
    anchors: Floats, keep_clear: Floats | None = None, homes: Floats | None = None
) -> Floats:
    """For each anchor the nearest spot that no other badge takes; NaN where there is none.

    A spot is preferred that covers none of the points ``keep_clear``, and that lies in the
    anchor's home: a box, given by its least and its greatest corner.
    """
    spots = _SPOTS if len(anchors) <= _CROWD else _SPOTS[:40]
    apart = _LOOSE if keep_clear is None and len(anchors) <= 30 else _APART
    centres = np.full_like(anchors, np.nan)
    for index, anchor in enumerate(anchors):
        cost = np.hypot(*spots.T)
        cost[_clearance(spots, centres[:index] - anchor) < apart] = np.inf
        if keep_clear is not None:
            cost += 8 * np.maximum(_OFF_THE_ROAD - _clearance(spots, keep_clear - anchor), 0)
        if homes is not None:
            low, high = homes[index] - anchor
            cost += 20 * np.maximum(np.maximum(low - spots, spots - high) + 12, 0).sum(axis=1)
        if np.isfinite(cost.min()):
            centres[index] = anchor + spots[cost.argmin()]
    return centres


def _clearance(spots: Floats, points: Floats) -> Floats:
    """Each spot's distance to the nearest of ``points``; infinite if none is near the spots."""
    near = points[(np.abs(points) < np.abs(spots).max() + _LOOSE).all(axis=1)]
    return _distances(spots, near).min(axis=1, initial=np.inf)


def _distances(these: Floats, those: Floats) -> Floats:
    return np.hypot(these[:, None, 0] - those[:, 0], these[:, None, 1] - those[:, 1])


def place_labels(
    villages: list[tuple[str, Floats]], keep_clear: Floats | None, width: float
) -> list[tuple[str, Floats]]:
    """Each name and its centre: above its outline, or on the side that covers least.

    A name that would run into an earlier one is left out.
    """
    labels, boxes = [], np.empty((0, 4))
    for name, outline in villages:
        half = np.array([0.35 * LABEL_SIZE * len(name) + 2, 0.65 * LABEL_SIZE])
        low, high = outline.min(axis=0), outline.max(axis=0)
        middle, reach = (low + high) / 2, (high - low) / 2 + half + 2
        sides = [(0, -1)] if keep_clear is None else _SIDES
        spots = [middle + reach * side for side in sides]
        spots = [np.array([min(max(x, half[0]), width - half[0]), y]) for x, y in spots]
        spots = [
            spot
            for spot in spots
            if not (np.abs(boxes[:, :2] - spot) < boxes[:, 2:] + half).all(axis=1).any()
        ]
        if keep_clear is not None:
            spots.sort(key=lambda spot: (np.abs(keep_clear - spot) < half + 12).all(axis=1).sum())
        if spots:
            labels.append((name, spots[0]))
            boxes = np.vstack([boxes, [*spots[0], *half]])
    return labels


def bow(start: Floats, end: Floats, stops: Floats) -> Floats:
    """An arc that bends to its right, or as it must to pass no ``stops`` but its own two."""
    step = end - start
    length = math.hypot(*step)
    right = step[::-1] * (-1, 1) * min(1.0, 220 / (length or 1.0))
    straight, bulge = start + _ALONG * step, 4 * _ALONG * (1 - _ALONG) * right
    others = stops[(stops != start).any(axis=1) & (stops != end).any(axis=1)]
    arcs = [straight + bend * bulge for bend in (_BENDS if len(others) else _BENDS[:1])]
    if len(arcs) == 1:
        return arcs[0]
    spacing = max(6.0, length / 200)
    return max(arcs, key=lambda arc: _distances(spaced(arc, spacing), others).min(initial=17.0))


def spaced(way: Floats, spacing: float) -> Floats:
    """Points at even steps along ``way``."""
    along = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(way, axis=0).T))])
    steps = np.arange(0.0, along[-1] + 1e-9, spacing)
    return np.column_stack([np.interp(steps, along, axis) for axis in way.T])
