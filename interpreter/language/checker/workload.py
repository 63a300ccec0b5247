"""Refuses rules that would go too deep to work out, or never finish."""

from collections.abc import Iterable, Iterator

from ...diagnostics import Code, refusal
from ..program import Assuming, Figure, Program, Reference, Solved, Term
from .name_resolution import Register

MAX_CHAIN = 1_000
MAX_DEPTH = 5_000
MAX_SCENARIOS = 10_000
TRIES_TO_SOLVE = 75


def check_workload(program: Program, register: Register) -> None:
    """Only the first figure to pass a limit is blamed, and not all that rest on it."""
    chains: dict[str, int] = {}
    depths: dict[str, int] = {}
    scenarios = _Scenarios()
    for name, figure in program.figures.items():
        chain, depth = (
            max((it.get(other, -1) for other in figure.needs), default=-1) for it in (chains, depths)
        )
        chains[name], depths[name] = chain + 1, depth + max(map(_depth, _written(figure)), default=0)
        count = scenarios.add(figure)
        with register.noting(register.drafts[name].first):
            if chains[name] == MAX_CHAIN + 1:
                problem = f"{name} rests on a chain of more than {MAX_CHAIN:,} figures"
                raise refusal(Code.RULE_LIMIT, problem, figure.span, cure="shorten the chain")
            if depths[name] > MAX_DEPTH >= depth:
                problem = f"with all that it rests on, {name} is more than {MAX_DEPTH:,} operations deep"
                raise refusal(
                    Code.RULE_LIMIT, problem, figure.span, cure="shorten the chain, or the rules along it"
                )
            if count > MAX_SCENARIOS:
                scenarios.is_refused = True
                problem = f"{name} would be worked out under more than {MAX_SCENARIOS:,} sets of assumptions"
                cure = "each `with` or `without` repeats all those within it; nest fewer of them"
                raise refusal(Code.RULE_LIMIT, problem, figure.span, cure=cure)


class _Scenarios:
    """For each figure, the assumptions that it or any figure under it makes, with what each one costs."""

    def __init__(self) -> None:
        self._costs: dict[str, dict[int, int]] = {}
        self.is_refused = False

    def add(self, figure: Figure) -> int:
        self._costs[figure.name] = {} if self.is_refused else self._within(_written(figure))
        return sum(self._costs[figure.name].values())

    def _within(self, terms: Iterable[Term]) -> dict[int, int]:
        costs: dict[int, int] = {}
        for term in terms:
            if isinstance(term, Assuming | Solved):
                tries = TRIES_TO_SOLVE if isinstance(term, Solved) else 1
                costs[id(term)] = tries * (1 + sum(self._within(term.parts).values()))
            elif isinstance(term, Reference):
                costs |= self._costs.get(term.name, {})
            else:
                costs |= self._within(term.parts)
        return costs


def _written(figure: Figure) -> Iterator[Term]:
    return (term for rule in figure.rules for term in (rule.condition, rule.value) if term)


def _depth(term: Term) -> int:
    return 1 + max(map(_depth, term.parts), default=0)
