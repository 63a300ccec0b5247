"""What a reader should know before trusting a run: judgments, what-ifs, defaults and unverified figures."""

from ...engine.columns import NOWHERE, Cells, Mask, either, rows_of
from ...engine.evaluator import Evaluation, name_rows
from ...engine.runs import Run
from ...frozen import frozen
from ...inputs import Judgment
from ...language.program import Constant, Figure, Paragraph, Role, Rule, show
from ...signing import AllowedSigners, Approval, approvals_of
from .value_texts import value_text


@frozen
class Departure:
    """A judgment that departs from the normal value, in `rows` of the figure's table."""

    run: Run
    figure: Figure
    judgment: Judgment
    rows: Cells
    normal: str

    @property
    def value(self) -> str:
        return show(self.judgment.value, self.figure.type, exact=True)

    @property
    def scope(self) -> str:
        """Empty where it holds for the whole case."""
        chosen = self.figure.table and (self.judgment.ids or self.judgment.where)
        return (
            name_rows(self.run.evaluation, self.figure.table, self.rows)
            if self.figure.table and chosen
            else ""
        )


@frozen
class Default:
    """A fact that was needed and not given, in `rows` of its table, and the value that it took."""

    evaluation: Evaluation
    figure: Figure
    rows: Cells
    value: str


@frozen
class Unverified:
    rule: str
    paragraph: Paragraph | None
    what: str


def approvals(run: Run, signers: AllowedSigners | None = None) -> list[Approval]:
    """Of all the rules that the results rest on, whether or not they still hold."""
    found = (it for each in run.with_linked for it in approvals_of(each.program.rule_set, signers))
    return list({each.signature.file.resolve(): each for each in found}.values())


def departures(run: Run) -> list[Departure]:
    return [departure for each in run.with_linked for departure in _own_departures(each)]


def _own_departures(run: Run) -> list[Departure]:
    found = []
    for name in dict.fromkeys(
        each.figure for each in run.case.judgments if each.figure in run.program.figures
    ):
        figure, decision = run.program.figures[name], run.evaluation.decision(name)
        for judgment, mask in decision.judged.each():
            rows = rows_of(mask, run.evaluation.rows(figure.table))
            normal = decision.normal
            texts = {
                value_text(run.evaluation, normal, figure.type, int(row)) for row in rows[:200] if normal
            }
            found.append(
                Departure(run, figure, judgment, rows, texts.pop() if len(texts) == 1 else "various")
            )
    return found


def defaults(run: Run) -> list[Default]:
    relied: dict[tuple[str, str], tuple[Evaluation, Figure, Mask]] = {}
    for evaluation, figure, _, cells in run.usage.rules():
        if figure.role is Role.FACT:
            key = evaluation.case.file, figure.name
            relied[key] = evaluation, figure, either(relied[key][2] if key in relied else NOWHERE, cells)
    return [
        Default(
            evaluation,
            figure,
            rows_of(cells, evaluation.rows(figure.table)),
            _default_text(evaluation, figure),
        )
        for _, (evaluation, figure, cells) in sorted(relied.items())
    ]


def unverified(run: Run) -> list[Unverified]:
    """Those that the results rest on, and no others."""
    marked: list[tuple[Rule | None, str | None]] = [
        (rule, rule.notes.unverified) for _, _, rule, _ in run.usage.rules()
    ]
    marked += [(rule, branch.notes.unverified) for branch, rule in run.usage.branches.values()]
    found = {
        Unverified(rule.name, rule.paragraph, what or rule.name)
        for rule, what in marked
        if rule and what is not None
    }
    return sorted(found, key=lambda each: (str(each.paragraph), each.rule, each.what))


def _default_text(evaluation: Evaluation, figure: Figure) -> str:
    term = figure.rules[0].value
    written = term.span.on_one_line
    if term.table:
        return written
    value = value_text(evaluation, evaluation.term(term), figure.type, 0, exact=True)
    return value if isinstance(term, Constant) else f"{value} ({written})"
