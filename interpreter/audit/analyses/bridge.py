"""A figure under all of a bridge's assumptions, brought down to the run's own value one step at a time."""

from dataclasses import replace

from ...diagnostics import WellcitedError
from ...engine.evaluator import Evaluation
from ...engine.runs import Run
from ...engine.trace import checked
from ...frozen import frozen
from ...language.program import Bridge, Figure, Paragraph, Step
from ..explaining import cited

_WHOLE_FROM = 10_000


@frozen
class Move:
    """A step, and the figure before and after it. One that the case cannot give has an `obstacle`."""

    step: Step
    paragraph: Paragraph | None
    before: float
    after: float
    obstacle: str = ""

    @property
    def amount(self) -> float:
        return self.after - self.before


@frozen
class Crossing:
    """A bridge as it came out. Where the figure itself cannot be given, there are no moves."""

    bridge: Bridge
    figure: Figure
    moves: tuple[Move, ...]
    obstacle: str = ""

    @property
    def rounded(self) -> tuple[Move, ...]:
        """The levels are rounded and the steps taken between them, so that what is printed adds up too."""
        factor = self.figure.type.unit.factor
        largest = max((abs(level) for it in self.moves for level in (it.before, it.after)), default=0)
        step = factor * (1 if largest >= _WHOLE_FROM * factor else 1e-4)
        return tuple(
            replace(it, before=round(it.before / step) * step, after=round(it.after / step) * step)
            for it in self.moves
        )


def cross(run: Run, bridge: Bridge) -> Crossing:
    """Works back from the run's own value, so that a step which fails is left out of those before it."""
    figure = run.program.figures[bridge.figure]
    level = _level(run.evaluation, figure, [])
    if isinstance(level, str):
        return Crossing(bridge, figure, (), level)
    moves: list[Move] = []
    later: list[Step] = []
    for step in reversed(bridge.steps):
        before, paragraph = _level(run.evaluation, figure, [step, *later]), _paragraph(run, step)
        if isinstance(before, str):
            moves.append(Move(step, paragraph, level, level, before))
        else:
            moves.append(Move(step, paragraph, before, level))
            level, later = before, [step, *later]
    return Crossing(bridge, figure, tuple(reversed(moves)))


def _level(evaluation: Evaluation, figure: Figure, steps: list[Step]) -> float | str:
    """The figure under some steps' assumptions, or why there is none."""
    try:
        assuming = evaluation.assuming(each for step in steps for each in step.assumptions)
        value = checked(assuming, figure.name).at()
    except WellcitedError as error:
        return error.diagnostics[0].message
    return f"{figure.name} has no value" if value is None else float(value)


def _paragraph(run: Run, step: Step) -> Paragraph | None:
    first, figures = step.assumptions[0], run.program.figures
    if not first.value:
        rules = (rule for name in run.program.decided_by(first.name) for rule in figures[name].rules)
        return next(rule.paragraph for rule in rules if rule.name == first.name)
    figure = figures[first.name]
    try:
        return figure.judgment or next(iter(cited(run.evaluation, figure.name)), figure.paragraph)
    except WellcitedError:
        return figure.paragraph
