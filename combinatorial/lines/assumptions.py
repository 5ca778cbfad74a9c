"""What every bound along a line takes for granted, tested on the instance itself.

The thesis assumes that distances equal the sums along the line. A lower bound needs only that
none is *shorter*. Seats and undrivable legs only take tours away, so they spoil no bound.
"""

import numpy as np

from ...instances import Instance, Objective
from ...instances.arrays import Floats, Ints
from ..jit import kernel
from ..problem import Problem
from .line import Line, rider_share

_ROUNDED = 1e-9  # A leg that undercuts the line by this share of the longest leg is no bypass.
_TEST_ERROR = 1e-15  # The rounding of that test itself, as a share of the line's length.


def line_or_obstacle(instance: Instance, problem: Problem, objective: Objective) -> Line | str:
    """The instance as a line, or the reason why it is none."""
    clusters = instance.clusters
    if clusters is None:
        return "the instance has no villages"
    if reason := rider_heading_back(clusters.of):
        return reason
    if not clusters.has_portals:
        return "the villages have no portal distances (to_access, to_exit, through and gaps)"

    # Lowering the line keeps every bound true. A portal distance past the longest leg describes
    # no way that is driven, and would drown the others in rounding.
    of, m, longest = clusters.of.copy(), instance.persons, problem.ridden.max()
    to_access, to_exit, through, gaps = (np.minimum(v, longest) for v in clusters.portals())
    through[[0, -1]] = 0  # No leg between villages crosses the first or the last.
    access = np.cumsum(np.append(0.0, through[:-1] + gaps), dtype=np.longdouble).astype(np.float64)
    leaving, arriving = to_exit - (access + through)[of], to_access + access[of]
    saving, u, v = _largest_saving(problem.driver, of, leaving, arriving)
    if saving > _ROUNDED * longest:
        return (
            f"a bypass: the leg from location {u} (village {of[u]}) to {v} (village {of[v]}) "
            f"is {saving:.6g} shorter than the way along the line"
        )
    slack = float(saving + _TEST_ERROR * (access[-1] + longest)) * len(of) * m

    # The line's outer portals are the driver's ends (section 4.1), whatever the lists say.
    to_access = np.where(of == 0, np.minimum(problem.driver[0], longest), to_access)
    to_exit = np.where(of == of[m], np.minimum(problem.driver[:, m], longest), to_exit)
    through[0], through[-1] = to_exit[0], to_access[m]
    gaps = np.concatenate([[0.0], gaps, [0.0]])
    tolls = np.full(len(gaps), 0.5)
    share, origins = rider_share(objective), np.arange(len(of))
    return Line(problem, of, to_access, to_exit, through, gaps, tolls, share, origins, slack)


def rider_heading_back(of: Ints) -> str | None:
    """A sentence on the first rider whose drop-off lies left of her pickup, if there is one."""
    m = len(of) // 2
    pickups, drops = of[1:m], of[m + 1 :]
    if not (drops < pickups).any():
        return None
    r = (drops < pickups).argmax()
    return f"rider {r + 1} heads back, from village {pickups[r]} to village {drops[r]}"


@kernel
def _largest_saving(
    distances: Floats, of: Ints, leaving: Floats, arriving: Floats
) -> tuple[float, int, int]:
    """The most by which a leg between villages undercuts the line, and that leg.

    No tour leaves the driver's end or comes back to his start, so those legs do not matter.
    """
    worst = (0.0, 0, 0)
    for u in range(len(of)):
        for v in range(1, len(of) if u != len(of) // 2 else 0):
            if of[u] != of[v]:
                along = leaving[u] + arriving[v] if of[u] < of[v] else leaving[v] + arriving[u]
                if along - distances[u, v] > worst[0]:
                    worst = (along - distances[u, v], u, v)
    return worst
