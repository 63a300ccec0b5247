"""What a reader of a comparison wants first: the ratings that moved, the largest movers, and why."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ...diagnostics import counted, listing
from ...frozen import frozen
from ...language.identity import identify
from ...language.program import Plain
from ..editions import CORRECTED, JOINER, Comparison
from ..movement import JOINT, Move
from .case_impact import CaseImpact
from .portfolio_impact import NONMATERIAL, PortfolioImpact


@frozen
class Migration:
    """How many of one rating went from each step to each. `steps` run from the top down; None is unrated."""

    label: str
    steps: list[Plain]
    counts: Counter[tuple[Plain, Plain]]


def label(case: CaseImpact, figure: str) -> str:
    return case.shown[figure].label if figure in case.shown else figure


def cause(comparison: Comparison, case: CaseImpact, name: str) -> str:
    """A key of `by`, in short: the changes that act and their paragraphs, less those that serve them."""
    if name == JOINT:
        return name
    partials, members = comparison.partials, name.split(JOINER)
    acting = [each for each in members if each not in partials.passive][:3] or members[:1]
    paragraphs = dict.fromkeys(filter(None, (partials.changes[each].paragraph for each in acting)))
    rest = f" (with {len(members) - len(acting)} more)" if len(members) > len(acting) else ""
    where = f"{comparison.new.name if case.through else ''} {', '.join(paragraphs)}".strip()
    return ": ".join(filter(None, [where, JOINER.join(acting) + rest]))


def leading_moves(case: CaseImpact, most: int) -> list[Move]:
    """Every rating, and up to `most` other moves. Figures that both editions lead with come first."""

    def rank(figure: str) -> tuple[bool, bool]:
        shown = case.shown.get(figure)
        return figure in case.one_sided, not (shown and shown.leads)

    columns = sorted(case.columns, key=lambda column: rank(column.place[0]))
    ratings = [move for column in columns if column.is_rating for move in column]
    return ratings + list(
        islice((move for column in columns if not column.is_rating for move in column), most)
    )


def count_moves(case: CaseImpact, ratings: bool) -> int:
    return sum(len(column.ids) for column in case.columns if column.is_rating == ratings)


def largest_movers(impact: PortfolioImpact, most: int) -> list[tuple[CaseImpact, Move]]:
    """Among the leading figures, and only a few for each case where there are many."""
    found, each = [], max(2, most // max(1, sum(case.has_moved for case in impact.cases)))
    for case in impact.cases:
        shown = ((column, case.shown.get(column.place[0])) for column in case.columns)
        columns = [column for column, it in shown if it and it.leads] or case.columns
        moves = (move for column in columns for move in column if _size(move))
        found += [(case, move) for move in sorted(moves, key=_size, reverse=True)[:each]]
    return sorted(found, key=lambda pair: _size(pair[1]), reverse=True)[:most]


def _size(move: Move) -> float:
    """A share's move counts in points: from 1% to 3% is no great move."""
    return abs((move.change if move.unit == "fraction" else move.share) or 0)


def migrations(impact: PortfolioImpact) -> Iterator[Migration]:
    """One for each rating that moved in any case."""
    by_figure: dict[str, Counter[tuple[Plain, Plain]]] = {}
    for case in impact.cases:
        for (figure, old, new), count in case.ratings.items():
            by_figure.setdefault(figure, Counter())[old, new] += count
    for figure, counts in by_figure.items():
        counts.pop((None, None), 0)
        if any(old != new for old, new in counts):
            cases = [case for case in impact.cases if figure in case.scales]
            scale = [step for case in cases for step in case.scales[figure]]
            used = dict.fromkeys(step for pair in counts for step in pair)
            steps = [step for step in dict.fromkeys([*scale, *used.keys() - {None}, None]) if step in used]
            yield Migration(label(cases[0], figure), steps, counts)


def reach(impact: PortfolioImpact) -> dict[str, int]:
    """How many cases each change bears on."""
    return Counter(name for case in impact.cases for name in case.acting)


def notices(impact: PortfolioImpact) -> Iterator[str]:
    """What to know of the two editions before trusting the verdict, in sentences."""
    if impact.succession.kind == CORRECTED:
        yield f"The publisher changed nothing: this is {impact.succession.words}."
    for side, program in (("old", impact.comparison.old), ("new", impact.comparison.new)):
        yield from (f"On the {side} side, {said}." for said in identify(program.rule_set).modifications)
    if failed := impact.failed_examples:
        yield f"The new edition fails {len(failed):,} of its examples: {listing(list(failed), most=3)}."
    yield from (f"Stale: {each}." for each in impact.stale_summaries)


def conclusion(impact: PortfolioImpact) -> str:
    """The verdict's grounds, in a sentence."""
    cases, failed = impact.cases, len(impact.failed)
    if not cases:
        if impact.verdict == NONMATERIAL:
            return "The two editions mean the same."
        changes = counted(len(impact.comparison.differences.meaning), "change")
        return f"{changes} in meaning. Name cases, or a folder of them, to see what moves."
    if failed == len(cases):
        return "No case could be run."
    ran, moved = counted(len(cases) - failed, "case"), sum(case.has_moved for case in cases)
    said = f"Figures moved in {moved:,} of {ran}" if moved else f"Nothing moved in {ran}"
    if rerated := sum(case.moves_ratings for case in cases):
        said += f", and ratings in {rerated:,}"
    if uncovered := len(cases) - failed - len(impact.compared):
        said += f". Neither edition covers {uncovered:,} of them"
    if failed:
        said += f". {counted(failed, 'case')} could not be run"
    if warned := sum(bool(case.warnings) for case in cases):
        said += f". Warnings changed in {warned:,}"
    return f"{said}."
