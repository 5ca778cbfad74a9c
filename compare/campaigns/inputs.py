"""A campaign's instances, read one at a time."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ...instances import InputError, Instance
from ...instances.files import PathLike, as_instance, instance_paths

Sources = PathLike | Instance | Iterable[PathLike | Instance]


def read_instances(
    sources: Sources, seats: int | None, refuse: Callable[[str], None]
) -> Iterator[tuple[Instance, Path | None]]:
    """Each instance and its file, if it has one. ``refuse`` is told of each that is bad."""
    for source in _singly(sources):
        try:
            instance = as_instance(source).with_seats(seats)
        except InputError as error:
            refuse(str(error))
        else:
            yield instance, source if isinstance(source, Path) else None


def _singly(sources: Sources) -> Iterator[Path | Instance]:
    for source in [sources] if isinstance(sources, str | os.PathLike | Instance) else sources:
        if isinstance(source, str | os.PathLike):
            yield from instance_paths(source)
        else:
            yield source
