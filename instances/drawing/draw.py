"""Drawing an instance and its tours to a file."""

import os
from pathlib import Path

from ..atomic import replacing, write_text
from ..errors import InputError
from ..instance import Instance
from ..result import Result
from .geojson import geojson
from .layout import lay_out
from .marks import links

KINDS = ("html", "svg", "png", "geojson")


def kind_of(instance: Instance, out: str | os.PathLike[str]) -> str:
    """The kind of file that ``out`` asks for. Raises if ``instance`` cannot be drawn so."""
    kind = Path(out).suffix.lower().removeprefix(".")
    if kind not in KINDS:
        endings = ", ".join(f".{kind}" for kind in KINDS)
        raise InputError(f"{out}: cannot tell what to draw: end the name in one of {endings}")
    if kind == "geojson" and instance.geography is None:
        raise InputError(
            f"{out}: GeoJSON needs longitudes and latitudes, and {instance.name} has no geography: "
            "draw it as .html, .svg or .png, or make an instance with `dialaride build --map`"
        )
    return kind


def draw(instance: Instance, results: list[Result], out: str | os.PathLike[str]) -> None:
    """Write a panel for each of ``results``; one without a tour shows the riders' trips."""
    kind = kind_of(instance, out)
    if kind == "geojson" and instance.geography is not None:
        write_text(out, geojson(instance, instance.geography, results))
        return
    legs = [(u, v) for result in results for _, u, v in links(instance, result.tour)]
    layout = lay_out(instance, legs)
    if kind == "html":
        from .page import page

        write_text(out, page(instance, layout, results))
    else:
        from .figure import picture

        content = picture(instance, layout, results, kind)
        with replacing(out) as scratch:
            scratch.write_bytes(content)
