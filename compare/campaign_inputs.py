"""A campaign's instances, read one at a time."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ..instances import InputError, Instance
from ..instances.files import PathLike, as_instance, instance_paths

Sources = PathLike | Instance | Iterable[PathLike | Instance]


def read_instances(
    sources: Sources, seats: int | None, refuse: Callable[[str], None]
) -> Iterator[tuple[Instance, Path | None]]:
    """Each instance and its file, if it has one. ``refuse`` is told of each that is bad."""
    many = isinstance(sources, Iterable) and not isinstance(sources, str)
    for source in sources if many else [sources]:  # type: ignore[union-attr]
        for item in instance_paths(source) if isinstance(source, str | os.PathLike) else [source]:
            try:
                instance = as_instance(item).with_seats(seats)
            except InputError as error:
                refuse(str(error))
            else:
                yield instance, item if isinstance(item, Path) else None
