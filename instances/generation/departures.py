"""Roads that leave the line: legs between villages that are shorter than it, or longer one way."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..instance import Instance

_ONE_WAY_SHARE = 0.1
_STREAM = 9  # Keeps these draws apart from those of the line itself.


def with_departures(instance: Instance, metres: float, seed: int) -> Instance:
    """Each leg between villages is up to ``metres`` shorter, and a tenth of that longer one way.

    Each pair of locations is drawn for itself, so the matrix is neither symmetric nor metric.
    """
    if instance.clusters is None:
        raise InputError("scattered instances have no line to depart from: leave departures out")
    if not 0 <= metres <= 1e7:
        raise InputError(f"the departures must be from 0 to 10,000,000 metres, not {metres!r}")
    rng, of = np.random.default_rng([seed, _STREAM]), instance.clusters.of
    rightward = of[:, None] < of
    shorter = rng.uniform(0, metres, rightward.shape) * rightward
    one_way = rng.uniform(-1, 1, rightward.shape) * _ONE_WAY_SHARE * metres * rightward
    distances = np.maximum(instance.distances - shorter - shorter.T, 0)
    distances += np.maximum(one_way, 0) - np.minimum(one_way, 0).T
    return replace(instance, distances=distances, name=f"{instance.name}-d{metres:g}")
