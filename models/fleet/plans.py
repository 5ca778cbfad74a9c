"""A plan is held as one list: the tours of all buses in their order, 0 and m for one at home."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, pairwise

from ...instances import Claim, Instance
from ..legs import follow
from ..proof import Proof
from ..timed.schedule import forbidden_legs
from .kinds import Kind

Drive = tuple[int, int, int]
"""A kind of bus, by its index, and a leg that one of them drives."""


class FleetProof(Proof):
    """Its ``best.tour`` is a plan."""

    def claim(self) -> Claim:
        claim = super().claim()
        return claim if claim.tour is None else replace(claim, tour=None, tours=split(claim.tour))


def split(plan: Iterable[int]) -> list[list[int]]:
    """A tour for each bus, empty for one at home."""
    tours: list[list[int]] = []
    for v in plan:
        if v == 0:
            tours.append([])
        tours[-1].append(v)
    return [tour if len(tour) > 2 else [] for tour in tours]


def drives_of(plan: list[int], kinds: list[Kind]) -> set[Drive]:
    tours = split(plan)
    return {
        (k, u, v)
        for k, kind in enumerate(kinds)
        for bus in kind.buses
        for u, v in pairwise(tours[bus])
    }


def read_plan(
    instance: Instance, kinds: list[Kind], used: list[Drive]
) -> tuple[list[int] | None, list[list[Drive]]]:
    """The plan that the ``used`` drives make, or else sets of them that no plan has all of."""
    tours = [[0, instance.persons] for _ in instance.buses]
    cuts: list[list[Drive]] = []
    for k, kind in enumerate(kinds):
        after = {u: v for own, u, v in used if own == k and u}
        firsts = sorted(v for own, u, v in used if own == k and not u)
        forbidden = []
        for bus, first in zip(kind.buses, firsts, strict=False):
            tours[bus] = tour = follow([(0, first), *after.items()])
            forbidden += forbidden_legs(kind.timing, pairwise(tour))
            for u in tour[1:-1]:
                del after[u]
        if after:  # No bus reaches these, so they form cycles.
            forbidden += forbidden_legs(kind.timing, after.items())
        cuts += [[(k, u, v) for u, v in legs] for legs in forbidden]
    return None if cuts else list(chain(*tours)), cuts
