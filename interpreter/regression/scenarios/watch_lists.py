"""What a committee looks at first: the cases nearest a downgrade, and the judgments most used."""

from dataclasses import field

from ...frozen import frozen
from .case_findings import Judgment, Margin
from .portfolio_run import PortfolioRun


@frozen
class Nearness:
    """`margins` are those of the ratings that are the first to go down."""

    case: str
    margins: list[Margin]
    warnings: list[str]

    @property
    def fall(self) -> float:
        return self.margins[0].fall


@frozen
class WatchList:
    """For one figure. The other cases have `other` changes first, are `unmoved`, or stand `apart` from it."""

    nearest: list[Nearness] = field(default_factory=list)
    other: list[str] = field(default_factory=list)
    unmoved: list[str] = field(default_factory=list)
    apart: list[str] = field(default_factory=list)


@frozen
class JudgmentUse:
    """`cases` use it, with what each says, of the number that it is `open_to`."""

    judgment: Judgment
    open_to: int
    cases: dict[str, list[str]]


def nearest_downgrades(portfolio: PortfolioRun) -> dict[str, WatchList]:
    lists: dict[str, WatchList] = {}
    for case in portfolio.cases:
        for driver, margins in case.margins.items():
            watched, title = lists.setdefault(driver, WatchList()), portfolio.title(case)
            if margins is None:
                watched.apart.append(title)
            elif down := [each for each in margins if each.is_downgrade]:
                least = min(each.fall for each in down)
                first = [each for each in down if each.fall == least]
                watched.nearest.append(Nearness(title, first, case.base.warnings))
            else:
                (watched.other if margins else watched.unmoved).append(title)
    for watched in lists.values():
        watched.nearest.sort(key=lambda each: each.fall)
    return lists


def judgment_uses(portfolio: PortfolioRun) -> list[JudgmentUse]:
    """The most used first, down to those that no case uses."""
    uses = []
    for judgment in sorted({each for case in portfolio.cases for each in case.judgments}):
        said = {
            portfolio.title(it): it.judgments[judgment] for it in portfolio.cases if judgment in it.judgments
        }
        uses.append(JudgmentUse(judgment, len(said), {case: each for case, each in said.items() if each}))
    return sorted(uses, key=lambda use: -len(use.cases))
