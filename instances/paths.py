"""Checks on the paths that users name, before anything is read or written."""

import os
from contextlib import suppress
from pathlib import Path

from .errors import InputError


def require_path(path: object) -> None:
    """Python would take a number for a file descriptor, and read and close someone else's."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {type(path).__name__}")
    name = os.fsdecode(path)
    if not name:
        raise InputError("a file's path is empty: name the file")
    if "\0" in name:
        raise InputError(f"{name!r}: a file's path cannot hold a NUL character")


def check_output(out: str | os.PathLike[str], *inputs: object) -> None:
    """Refuse an ``out`` that is one of the ``inputs``, by any name. Not all need be paths."""
    require_path(out)
    for source in inputs:
        if isinstance(source, str | os.PathLike) and _same_file(source, out):
            raise InputError(f"{out}: writing it would overwrite this input; choose another name")


def make_folder_for(file: Path) -> None:
    """Raises `OSError`, with a better cause than "File exists" where a file is in the way."""
    for parent in file.parents:
        if parent.is_file():
            raise NotADirectoryError(f"{parent.name} is a file, not a folder")
    file.parent.mkdir(parents=True, exist_ok=True)


def _same_file(one: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    with suppress(OSError, ValueError):
        return os.path.isfile(one) and os.path.samefile(one, other)
    return False
