"""The rows of a table as a tree that the rules declare, with the amount that each sends to its parent."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import field

from ...engine.evaluator import count_rows
from ...engine.runs import Run
from ...frozen import frozen
from ...language.program import Tree
from ..explaining import Subject, subject_of
from .schedules import Line, line_in, rows_shown

MOST_BOXES = 60
MOST_LEVELS = 8


@frozen
class Box:
    """`amount` is its `flow`'s value, which a root, with nowhere to send it, does not have."""

    flow: Subject
    amount: float | None
    lines: list[Line]
    children: list["Box"] = field(default_factory=list)

    @property
    def size(self) -> float:
        return abs(self.amount or 0)

    def with_descendants(self) -> Iterator["Box"]:
        yield self
        for child in self.children:
            yield from child.with_descendants()


@frozen
class GrownTree:
    tree: Tree
    roots: list[Box]
    notes: list[str]

    @property
    def boxes(self) -> list[Box]:
        return [box for root in self.roots for box in root.with_descendants()]

    @property
    def widest(self) -> float:
        """The most that flows into one box."""
        return max(sum(child.size for child in box.children) for box in self.boxes)


def grow(run: Run, tree: Tree) -> GrownTree:
    """Level by level from the roots, so that what there is no room for lies deepest."""
    evaluation, table = run.evaluation, run.program.figures[tree.parent].table or ""
    count, flow = evaluation.rows(table), evaluation.value(tree.flow)
    parents, ids = evaluation.value(tree.parent), evaluation.value(f"{table}.id")
    under = defaultdict(list)
    for row in range(count):
        under[parents.at(row)].append(row)
    shown = [(entry, *rows_shown(run, entry)) for entry in tree.entries]

    roots: list[Box] = []
    waiting = [(row, roots, 1) for row in under[None]]
    drawn = 0
    while waiting and drawn < MOST_BOXES:
        row, siblings, level = waiting.pop(0)
        amount = None if level == 1 else flow.at(row)
        lines = [line_in(run, entry, row) for entry, rows, _ in shown if row in rows]
        siblings.append(
            box := Box(
                subject_of(evaluation, tree.flow, row), None if amount is None else float(amount), lines
            )
        )
        drawn += 1
        if level < MOST_LEVELS:
            waiting += [(child, box.children, level + 1) for child in under[ids.at(row)]]

    obstacles = dict.fromkeys(each for _, _, found in shown for each in found)
    notes = [f"Some figures are left out: {each}." for each in obstacles]
    if drawn < count:
        notes.append(
            f"There are {count_rows(run.program, table, count)}, with {count - drawn:,} left out: "
            f"this draws the first {MOST_BOXES} within {MOST_LEVELS} levels of a top."
        )
    return GrownTree(tree, roots, notes)
