"""An instance with only some of its riders or buses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .arrays import Ints
from .clusters import Clusters
from .errors import InputError
from .instance import Instance


def with_riders(instance: Instance, riders: Sequence[int]) -> Instance:
    """``instance`` with only these riders, numbered anew in this order, and without its map.

    Villages stay, even if emptied. Where a detour is quicker than the direct leg, or that leg is
    closed, fewer riders may have no tour although more have one.
    """
    if len(set(riders)) != len(riders) or not all(0 < r < instance.persons for r in riders):
        raise InputError(f"the riders to keep must be distinct, and from 1 to {instance.riders}")
    persons = np.array([0, *riders])
    stops = np.concatenate([persons, persons + instance.persons])
    kept: dict[str, Any] = {
        **dict.fromkeys(("distances", "durations"), np.ix_(stops, stops)),
        **dict.fromkeys(("coordinates", "service", "windows"), stops),
        **dict.fromkeys(("party", "max_ride"), persons[1:] - 1),
    }
    arrays: dict[str, Any] = {
        name: array[index]
        for name, index in kept.items()
        if isinstance(array := getattr(instance, name), np.ndarray)
    }
    names = instance.rider_names and tuple(instance.rider_names[rider - 1] for rider in riders)
    clusters = instance.clusters and _villages_of(instance.clusters, stops)
    return replace(instance, **arrays, rider_names=names, clusters=clusters, geography=None)


def with_buses(instance: Instance, buses: Sequence[int]) -> Instance:
    """``instance`` with only these buses, numbered anew in this order."""
    if isinstance(instance.vehicles, tuple):
        return replace(instance, vehicles=tuple(instance.vehicles[bus] for bus in buses))
    return replace(instance, vehicles=len(buses))


def _villages_of(clusters: Clusters, stops: Ints) -> Clusters:
    if not clusters.has_portals:
        return Clusters(clusters.of[stops])
    to_access, to_exit, through, gaps = clusters.portals()
    return Clusters(clusters.of[stops], to_access[stops], to_exit[stops], through, gaps)
