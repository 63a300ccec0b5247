"""Asks Z3 whether a formula can hold, telling it no more than it turns out to need.

A name or a symbol begins as an unknown. If Z3 finds a way for the formula to hold, it is told what lies
behind those that this way rests on, and asked again. An unknown can only add ways, so "never" is sound.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ...diagnostics import Code, refusal
from ...frozen import frozen
from .formulas import TRUE, Formula, Sort, all_of

_MOST_PAIRED = 4
_MOST_ROUNDS = 150
# In seconds. Where unknowns are multiplied, Z3 can work for an hour and count next to no steps.
_LONGEST_CHECK = 15.0

Premise = Callable[[Formula], Formula]


@frozen
class Answer:
    """If a way for the formula to hold was found, `values` has the plain unknowns that it rests on."""

    is_never: bool = False
    values: dict[Formula, Fraction | bool] | None = None


@dataclass
class Solver:
    """Effort is counted in Z3's own steps, alike on any machine. `seconds` is for all questions."""

    seconds: float | None = None
    _started: float = field(default_factory=time.monotonic)

    def __post_init__(self) -> None:
        try:
            import z3
        except ModuleNotFoundError:
            cure = 'install it where wellcited is: pip install "wellcited[prove]"'
            raise refusal(
                Code.USAGE, "proof needs the solver Z3, which is not installed", cure=cure
            ) from None
        self._z3 = z3

    @property
    def seconds_left(self) -> float:
        return 3600.0 if self.seconds is None else self._started + self.seconds - time.monotonic()

    def ask(self, formula: Formula, depth: int, steps: int, premise: Premise = lambda _: TRUE) -> Answer:
        """It looks behind at most `depth` names. `premise` is what may be assumed of a use of a symbol."""
        if formula.head == "constant":
            return Answer(values={}) if formula.value else Answer(is_never=True)
        question = _Question(self._z3, formula, premise)
        for _ in range(_MOST_ROUNDS):
            left = min(self.seconds_left, _LONGEST_CHECK)
            if left <= 0 or (found := question.check(steps, left)) is None:
                break
            if not found:
                return Answer(is_never=True)
            grounds = question.grounds()
            if not question.look_behind({it: level for it, level in grounds.items() if level < depth}):
                return Answer(values=question.values(grounds))
        return Answer()


class _Question:
    """No name from the rules reaches Z3."""

    def __init__(self, z3: Any, formula: Formula, premise: Premise) -> None:
        self._z3, self._formula, self._premise = z3, formula, premise
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._sorts = {
            Sort.TRUTH: z3.BoolSort(self._context),
            Sort.NUMBER: z3.RealSort(self._context),
            Sort.WHOLE: z3.IntSort(self._context),
        }
        self._built: dict[object, Any] = {}
        self._behind: dict[Formula, Formula] = {}
        self._families: dict[object, list[Formula]] = {}
        self._spent = 0
        self._solver.add(self._term(formula))

    def check(self, steps: int, seconds: float) -> bool | None:
        if self._spent >= steps:
            return None
        self._solver.set(rlimit=steps - self._spent, timeout=int(seconds * 1000) + 1, ctrl_c=False)
        found = self._solver.check()
        if found != self._z3.sat:
            return False if found == self._z3.unsat else None
        self._spent = int(self._solver.statistics().get_key_value("rlimit count"))
        self._model = self._solver.model()
        return True

    def grounds(self) -> dict[Formula, int]:
        """The names and symbols that make the formula hold in the last answer, and how deep each lies."""
        found: dict[Formula, int] = {}
        seen: set[Formula] = set()
        pending, level = [self._formula], 0
        while pending:
            deeper = []
            while pending:
                if (each := pending.pop()) not in seen:
                    seen.add(each)
                    if each.head in ("named", "apply"):
                        found[each] = level
                        deeper += [self._behind[each]] if each in self._behind else []
                    pending += self._deciding(each)
            pending, level = deeper, level + 1
        return found

    def _deciding(self, formula: Formula) -> tuple[Formula, ...]:
        """The parts that give a formula its value."""
        parts = formula.parts
        if formula.head == "ite":
            return parts[0], parts[1 if self._holds(parts[0]) else 2]
        if formula.head in ("and", "or"):
            settling = (it for it in parts if self._holds(it) == (formula.head == "or"))
            return next(((it,) for it in settling), parts)
        return () if formula.head == "named" else parts

    def _holds(self, formula: Formula) -> bool:
        value = self._model.eval(self._term(formula), model_completion=True)
        return bool(self._z3.Z3_get_bool_value(self._context.ref(), value.ast) == self._z3.Z3_L_TRUE)

    def look_behind(self, grounds: dict[Formula, int]) -> bool:
        """Whether there was anything more to tell."""
        is_news = False
        for each in (it for it in grounds if it not in self._behind):
            if each.head == "named":
                behind = each.parts[0]
                self._solver.add(self._made("eq", [self._term(each), self._term(behind)], is_truth=True))
            elif (behind := all_of(self._facts(each))) is not TRUE:
                self._solver.add(self._term(behind))
            self._behind[each] = behind
            is_news |= each.head == "named" or behind is not TRUE
        return is_news

    def _facts(self, use: Formula) -> Iterator[Formula]:
        symbol = use.value
        yield self._premise(use)
        if symbol.facts:
            yield symbol.facts(*use.parts)
        if symbol.beside:
            others = self._families.setdefault((symbol.family, use.parts), [])
            if len(others) < _MOST_PAIRED:
                yield from (symbol.beside(other.value, *use.parts) for other in others)
                others.append(use)

    def values(self, grounds: dict[Formula, int]) -> dict[Formula, Fraction | bool]:
        return {it: self._value(it) for it in grounds if it.head == "apply" and not it.parts}

    def _value(self, formula: Formula) -> Fraction | bool:
        if formula.is_truth:
            return self._holds(formula)
        value = self._model.eval(self._term(formula), model_completion=True)
        return Fraction((value.approx(20) if self._z3.is_algebraic_value(value) else value).as_string())

    # ---- Z3's own terms, made through its C functions, which are many times as quick as its operators

    def _term(self, formula: Formula) -> Any:
        if formula not in self._built:
            self._built[formula] = self._translated(formula)
        return self._built[formula]

    def _translated(self, formula: Formula) -> Any:
        z3, head = self._z3, formula.head
        if head == "constant":
            make = z3.BoolVal if formula.is_truth else z3.RealVal
            return make(formula.value if formula.is_truth else str(formula.value), self._context)
        if head == "named":
            return z3.FreshConst(self._sorts[Sort.TRUTH if formula.is_truth else Sort.NUMBER])
        parts = [self._term(part) for part in formula.parts]
        if head == "floor":
            return self._made("int2real", [self._made("real2int", parts)])
        if head != "apply":
            return self._made(head, parts, is_truth=formula.is_truth)
        if (symbol := formula.value) not in self._built:
            sorts = [self._sorts[Sort.NUMBER]] * len(parts) + [self._sorts[symbol.sort]]
            self._built[symbol] = z3.Function(f"u{len(self._built)}", *sorts)
        applied = self._built[symbol](*parts)
        return self._made("int2real", [applied]) if symbol.sort is Sort.WHOLE else applied

    def _made(self, head: str, parts: list[Any], *, is_truth: bool = False) -> Any:
        z3, held = self._z3, [part.as_ast() for part in parts]
        is_listed = head in ("and", "or", "add", "mul")
        arguments = (len(held), (z3.Ast * len(held))(*held)) if is_listed else held
        made = getattr(z3, f"Z3_mk_{head}")(self._context.ref(), *arguments)
        return (z3.BoolRef if is_truth else z3.ArithRef)(made, self._context)
