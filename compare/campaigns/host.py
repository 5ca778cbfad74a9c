"""The machine and the libraries that a run is timed on."""

import platform
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

import psutil

_LIBRARIES = ("dialaride", "numpy", "numba", "pulp", "highspy", "ortools")


@dataclass(frozen=True)
class Host:
    """``cores`` counts logical ones, and ``memory`` is in bytes."""

    name: str
    cpu: str
    cores: int
    memory: int
    os: str
    python: str


@cache
def this_host() -> Host:
    # To a tenth of a gigabyte, since the exact figure changes from boot to boot.
    memory = round(psutil.virtual_memory().total, -8)
    system = f"{platform.system()} {platform.release()} {platform.machine()}"
    cores = psutil.cpu_count() or 1
    return Host(platform.node(), _cpu(), cores, memory, system, platform.python_version())


@cache
def library_versions(backends: tuple[str, ...] = ()) -> str:
    """The project's libraries and these ``backends``, as in "dialaride 0.1.0, numpy 2.1.0"."""
    found = []
    for name in dict.fromkeys((*_LIBRARIES, *backends)):
        with suppress(metadata.PackageNotFoundError):
            found.append(f"{name} {metadata.version(name)}")
    return ", ".join(found)


def _cpu() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    if platform.system() == "Darwin":
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True).strip()
    return platform.processor() or platform.machine()
