"""The what-ifs that `--vary` asks for: every combination of some values."""

import math
import re
from collections.abc import Collection, Iterable
from itertools import pairwise, product

from ...diagnostics import Code, refusal
from ...frozen import frozen

MOST_POINTS = 400

# One value for each name that is varied, as the user wrote it.
Point = tuple[str, ...]


@frozen
class Grid:
    """With nothing varied, it has one point."""

    axes: dict[str, tuple[str, ...]]

    @property
    def points(self) -> list[Point]:
        return list(product(*self.axes.values()))

    def settings(self, point: Point) -> dict[str, str]:
        return dict(zip(self.axes, point, strict=True))

    def describe(self, point: Point) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.settings(point).items())


def read_grid(options: Iterable[str], fixed: Collection[str] = ()) -> Grid:
    """`fixed` are the names that `--set` has taken."""
    axes: dict[str, tuple[str, ...]] = {}
    for option in options:
        name, _, written = (part.strip() for part in option.partition("="))
        place, pieces = f"--vary {option}", written.split(",")
        values = tuple(piece.strip() for piece in pieces)
        if not name or not all(values):
            cure = "write --vary 'NAME=A,B,C', in single quotes if a value has a $"
            raise refusal(Code.WHAT_IF, "a name or a value is missing", place, cure=cure)
        if name in axes or name in fixed:
            raise refusal(Code.WHAT_IF, f"{name} is set twice", place, cure="give it one --vary or one --set")
        for left, right in pairwise(pieces):
            if _may_be_one_number(left.strip(), right):
                cure = "leave commas out of numbers, or put a space after each comma between two values"
                problem = f"{left.strip()},{right} could be one value or two"
                raise refusal(Code.WHAT_IF, problem, place, cure=cure)
        if len(set(values)) < len(values):
            raise refusal(Code.WHAT_IF, "a value is given twice", place, cure="give each value once")
        axes[name] = values
    if (count := math.prod(map(len, axes.values()))) > MOST_POINTS:
        problem = f"a grid has at most {MOST_POINTS} points, and this has {count:,}"
        raise refusal(Code.WHAT_IF, problem, "--vary", cure="vary fewer names, or over fewer values")
    return Grid(axes)


def _may_be_one_number(left: str, right: str) -> bool:
    """`50,100` is two values. `1,000`, `$1,500` and `1,500 bbl` may not be."""
    if not (re.search(r"(?<![\d.])\d{1,3}$", left) and re.match(r"\d{3}(?!\d)", right)):
        return False
    return right.startswith("0") or not (left.isdigit() and right.strip().isdigit())
