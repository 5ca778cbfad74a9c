"""Splitting a node in two, so that the master's solution is in neither part."""

import math

import numpy as np

from ...instances.arrays import Floats, Mask
from .goals import Goal
from .lagrangian import Choices
from .master import TRACE, Master
from .node import Node

_TRIED = 12
_NEARLY = 0.8

Leg = tuple[int, int]
Side = tuple[Mask, Choices]
Branch = tuple[Side, Side]


def best_branch(goal: Goal, node: Node, master: Master, flows: Floats, gap: float) -> list[Side]:
    """Of those on what is done in part, the one whose two sides most raise the master's value.

    The side that raises it less comes first. Rises far beyond the ``gap`` are all alike.
    """
    legs = node.events.legs()
    branches = _on_groups(goal, legs, node.choices, flows) or _on_legs(legs, node.choices, flows)
    branches += _on_buses(legs, node.choices, float(flows[0].sum()))
    if not branches:
        return []
    rises = np.reshape(master.rises([side for branch in branches for side in branch]), (-1, 2))
    gap = max(gap, 0) + 1e-9 * node.penalty
    best = np.clip(rises / gap, 1e-6, 1.5).prod(axis=1).argmax()
    return [branches[best][side] for side in rises[best].argsort()]


def any_branch(node: Node, flows: Floats) -> list[Side]:
    """On a driven leg that a plan could do without. Needed only where rounding hides a proof."""
    legs = node.events.legs()
    for u, v in np.argwhere((flows > TRACE) & legs).tolist():
        if (_forcing(legs, (u, v)) != legs).any():
            return list(_on_leg(legs, node.choices, (u, v)))
    return []


def likeliest(goal: Goal, node: Node, flows: Floats) -> Side | None:
    """For a dive: serve the group that is served most, or force the legs that are driven most."""
    legs, choices = node.events.legs(), node.choices
    served = _served(goal, flows) * ~choices.served
    if doubtful := _most_doubtful(served):
        kept = choices.served.copy()
        kept[max(doubtful, key=served.__getitem__)] = True
        return legs, choices._replace(served=kept)
    shares, forced = np.where(legs & (flows < 1 - 10 * TRACE), flows, 0), legs
    if shares.max() < 10 * TRACE:
        return None
    for u, v in np.argwhere(shares >= _NEARLY).tolist():
        forced = _forcing(forced, (u, v))
    forced = _forcing(forced, divmod(int(shares.argmax()), len(legs)))
    return (forced, choices) if (forced != legs).any() else None


def _served(goal: Goal, flows: Floats) -> Floats:
    return flows.sum(axis=1)[[group.riders[0] for group in goal.groups]]


def _on_buses(legs: Mask, choices: Choices, driving: float) -> list[Branch]:
    fewer = math.floor(driving)
    if not (0.01 < driving - fewer < 0.99 and choices.fewest <= fewer < choices.most):
        return []
    return [((legs, choices._replace(most=fewer)), (legs, choices._replace(fewest=fewer + 1)))]


def _on_groups(goal: Goal, legs: Mask, choices: Choices, flows: Floats) -> list[Branch]:
    branches = []
    for number in _most_doubtful(_served(goal, flows) * ~choices.served):
        without, kept = legs.copy(), choices.served.copy()
        without[list(goal.groups[number].riders)], kept[number] = False, True
        if (without != legs).any():
            branches.append(((without, choices), (legs, choices._replace(served=kept))))
    return branches


def _on_legs(legs: Mask, choices: Choices, flows: Floats) -> list[Branch]:
    tried = (divmod(place, len(legs)) for place in _most_doubtful((flows * legs).ravel()))
    return [_on_leg(legs, choices, leg) for leg in tried if (_forcing(legs, leg) != legs).any()]


def _most_doubtful(amounts: Floats) -> list[int]:
    places = np.flatnonzero((amounts > 10 * TRACE) & (amounts < 1 - 10 * TRACE))
    return list(places[np.argsort(np.abs(amounts[places] - 0.5), kind="stable")[:_TRIED]].tolist())


def _on_leg(legs: Mask, choices: Choices, leg: Leg) -> Branch:
    without = legs.copy()
    without[leg] = False
    return (without, choices), (_forcing(legs, leg), choices)


def _forcing(legs: Mask, leg: Leg) -> Mask:
    """A plan that has the leg has no other way out of its first stop or into its second."""
    (u, v), forced = leg, legs.copy()
    if u != 0:
        forced[u] = False
    if v != len(legs) // 2:
        forced[:, v] = False
    forced[leg] = legs[leg]
    return forced
