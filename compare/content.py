"""An instance as the store keeps it: a key for its content, and the content as bytes."""

import hashlib
import io
import zipfile
import zlib
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..instances import Clusters, InputError, Instance

_CLUSTERS = "clusters."


def instance_key(instance: Instance) -> str:
    """A hash of all that a method can use: not the name, the coordinates or seats to spare."""
    digest = hashlib.sha256(f"{instance.capacity}".encode())
    for name, array in _arrays(instance).items():
        digest.update(f" {name} {array.size} ".encode())
        digest.update(np.ascontiguousarray(array, "<f8").data)
    return digest.hexdigest()[:32]


def pack(instance: Instance) -> bytes:
    """NumPy's ``.npz``, compressed lightly: more effort gains little on doubles."""
    arrays = _arrays(instance)
    if instance.seats is not None:
        arrays["seats"] = np.array(instance.capacity)
    if instance.coordinates is not None:
        arrays["coordinates"] = instance.coordinates
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


def unpack(content: bytes, name: str) -> Instance:
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as archive:
            arrays = dict(archive)
        lists = {
            key.removeprefix(_CLUSTERS): array
            for key, array in arrays.items()
            if key.startswith(_CLUSTERS)
        }
        return Instance(
            arrays["distances"],
            seats=int(arrays["seats"]) if "seats" in arrays else None,
            name=name,
            coordinates=arrays.get("coordinates"),
            clusters=Clusters(**lists) if lists else None,
        )
    except (ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"the store's copy of {name} is damaged: use a new store") from error


def _arrays(instance: Instance) -> dict[str, NDArray[Any]]:
    arrays = {"distances": instance.distances}
    for field in fields(Clusters):
        if (array := getattr(instance.clusters, field.name, None)) is not None:
            arrays[_CLUSTERS + field.name] = array
    return arrays
