"""What a run rests on besides its rules, its inputs and wellcited's own code."""

import platform
from collections.abc import Iterator
from importlib import metadata, resources

from ...diagnostics import listing
from ..manifest import Manifest


def library_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {it: metadata.version(it) for it in ("numpy", "pyarrow")}


def unit_definitions() -> dict[str, str]:
    """Each built-in unit, such as `mcfe`, and what it is defined as: `boe / 6`."""
    text = resources.files("wellcited.grammar").joinpath("units.txt").read_text("utf-8")
    lines = (line.partition("#")[0].partition("=") for line in text.splitlines())
    return {name.strip(): meaning.strip() for name, _, meaning in lines if meaning}


def changes_since(manifest: Manifest) -> Iterator[str]:
    """How this machine differs from the record's. A new unit, or a new name for one, is no change."""
    ours = library_versions()
    for name, version in (manifest.libraries or {}).items():
        if ours.get(name, version) != version:
            yield f"It was made with {name} {version}, and this is {ours[name]}."
    sizes = {name: meaning.partition("=")[0].strip() for name, meaning in unit_definitions().items()}
    units = (manifest.units or {}).items()
    if moved := [name for name, meaning in units if sizes.get(name) != meaning.partition("=")[0].strip()]:
        yield f"It was made with another definition of {listing(moved, most=6)}."
