"""Keeps a process to one folder. The commands go wherever they are sent; the workbench does not."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..diagnostics import Code, refusal

# The folder that may be written, and then any that may only be read. With none, nothing is out of bounds.
_bounds: list[Path] = []


@contextmanager
def confined_to(folder: Path, *readable: Path) -> Iterator[None]:
    """It holds for every thread."""
    earlier = list(_bounds)
    _bounds[:] = (Path(os.path.realpath(each)) for each in (folder, *readable))
    try:
        yield
    finally:
        _bounds[:] = earlier


def is_in_bounds(path: Path, *, to_write: bool = False) -> bool:
    """A link is judged by where it leads."""
    if not _bounds:
        return True
    try:
        real = Path(os.path.realpath(path))
    except (OSError, ValueError):
        return False
    return any(real.is_relative_to(each) for each in (_bounds[:1] if to_write else _bounds))


def refuse_out_of_bounds(path: Path, *, to_write: bool = False, code: Code = Code.INPUT_FILE) -> None:
    """It says the same whether or not anything is there."""
    if not is_in_bounds(path, to_write=to_write):
        done = "written" if to_write else "read"
        problem = f"{path} leads outside the workbench's folder, so it is not {done}"
        cure = f"keep it in {_bounds[0]}, or open the workbench on a folder that holds both"
        raise refusal(Code.OUTPUT if to_write else code, problem, cure=cure)
