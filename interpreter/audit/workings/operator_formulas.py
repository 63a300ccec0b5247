"""The operators that work cell by cell. Each allows for a float's last digits as the engine does."""

from ...language.program import COMPARISONS, DATE, ROUNDINGS, Constant, Kind, Operation, Term, Type
from .ledger import Inexpressible, Site
from .lines import FAIL, Formula, as_text, doubtful, made_of, numeral

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def operate(site: Site, term: Operation) -> Formula:
    operator, first, last = term.operator, term.operands[0], term.operands[-1]
    match operator:
        case "and" | "or":
            return _logic(site, term)
        case "not":
            test = site.formula(first)
            return made_of({"TRUE": "FALSE", "FALSE": "TRUE"}.get(test.text, f"NOT({test.text})"), test)
        case "is" | "is not" | "one of":
            tests = [_equal(site, first, other, len(term.operands) > 2) for other in term.operands[1:]]
            text = f"OR({','.join(it.text for it in tests)})" if tests[1:] else tests[0].text
            return made_of(f"NOT({text})" if operator == "is not" else text, *tests, binding=0)
        case "lesser" | "greater" if term.type.is_scale:
            places = [place_on_scale(site, each) for each in term.operands]
            best = f"{'MAX' if operator == 'lesser' else 'MIN'}({','.join(it.text for it in places)})"
            return made_of(step_of_scale(site, term.type, best), *places)
        case "lesser" | "greater":
            parts = [site.firm(each) for each in term.operands]
            return made_of(
                f"{'MIN' if operator == 'lesser' else 'MAX'}({','.join(it.text for it in parts)})", *parts
            )
        case "+" | "-" if first.type.is_scale:
            return _notched(site, term)
        case "+" | "-":
            return _added(site, term)
        case "*" | "/":
            a, b = site.formula(first), site.formula(last)
            if b.text == "1" and not a.soft:
                return a
            may_fail = operator == "/" and not (isinstance(last, Constant) and last.value)
            return made_of(f"{a.within(2)}{operator}{b.within(3)}", a, b, binding=2, may_fail=may_fail)
        case "^":
            is_plain = isinstance(last, Constant) and last.value
            a, b = (site.formula(it) if is_plain else site.short(it) for it in (first, last))
            power = f"POWER({a.text},{b.text})"  # Excel has no 0 to the power of 0.
            text = power if is_plain else f"IF(ABS({a.text})+ABS({b.text})=0,1,{power})"
            return made_of(text, a, b, may_fail=True)
        case "negative":
            return made_of(f"-{(a := site.formula(first)).within(3)}", a, binding=1)
        case "size":
            return made_of(f"ABS({(a := site.formula(first)).text})", a)
    if operator in COMPARISONS:
        return _compared(site, operator, first, last)
    if operator in ROUNDINGS and term.type != DATE:
        amount, step = site.short(first), site.short(last)
        size = step.within(3) if isinstance(last, Constant) and step.binding > 1 else f"ABS({step.text})"
        text = f"{rounded(operator, f'{amount.within(2)}/{size}')}*{size}"
        return made_of(text, amount, step, binding=2, may_fail=True)
    raise Inexpressible(f"a spreadsheet has nothing for `{operator}`")


def rounded(operator: str, steps: str) -> str:
    """To a whole number. One that is whole or a half on paper counts as that."""
    slack = f"MEDIAN(1E-12,1E-12*ABS({steps}),1E-6)"
    if operator == "rounded to":
        return f"SIGN({steps})*INT(ABS({steps})+0.5+{slack})"
    return f"INT({steps}+{slack})" if "down" in operator else f"(-INT({slack}-{steps}))"


def whole(count: Formula) -> str:
    if count.text.removeprefix("-").isdigit():
        return count.within(2)
    return f"IF(ABS({count.within(1)}-ROUND({count.text},0))<1E-9,ROUND({count.text},0),{FAIL})"


def without_residue(total: str, part: str) -> str:
    """Where amounts of about `part` all but cancel, their last digits are not passed off as the result's."""
    return f"IF(ABS({total})<ABS({part})/1000,ROUND({total},13-INT(LOG10(ABS({part})))),{total})"


def is_matched_plainly(texts: tuple[str, ...]) -> bool:
    """A spreadsheet's own matching is blind to case, and has wildcards."""
    return len({it.casefold() for it in texts}) == len(texts) and not set("*?~") & set("".join(texts))


def place_on_scale(site: Site, term: Term) -> Formula:
    """Counted from the top."""
    if not (choice := term.type.choice):
        return doubtful(FAIL)
    options, value = site.ledger.options(choice), site.formula(term)
    if is_matched_plainly(choice.options):
        return made_of(f"MATCH({value.text},{options.whole()},0)", value)
    found = f"SUMPRODUCT(EXACT({value.text},{options.whole()})*COLUMN({options.whole()}))"
    return made_of(f"ROUND(1/(1/{found})-COLUMN({options.at(range(1))})+1,0)", value)


def step_of_scale(site: Site, type: Type, place: str) -> str:
    assert type.choice
    return f"INDEX({site.ledger.options(type.choice).whole()},1,{place})"


def _logic(site: Site, term: Operation) -> Formula:
    """Either side can settle it, even if the other cannot be worked out."""
    settled, open = ("FALSE", "TRUE") if term.operator == "and" else ("TRUE", "FALSE")
    if (a := site.formula(term.operands[0])).text == settled:
        return a
    b = site.formula(term.operands[1])

    def unless_settled(test: str, then: str) -> str:
        return f"IF({test},{then},FALSE)" if term.operator == "and" else f"IF({test},TRUE,{then})"

    if a.text == open or b.text == settled:
        return site.firm(term.operands[1])
    if b.text == open:
        return site.firm(term.operands[0])
    if a.doubts == b.doubts and not (a.soft or b.soft):
        return made_of(f"{term.operator.upper()}({a.text},{b.text})", a, b)
    if not a.doubts or not b.doubts:
        sure, other = (a, b) if not a.doubts else (b, a)
        text = unless_settled(sure.text, other.text)
    else:
        a = site.short(term.operands[0])
        tried = f"IF({a.text},TRUE,FALSE)" if a.soft else a.text
        text, other = unless_settled(f"IFERROR({tried},{open})", unless_settled(b.text, a.text)), a
    if other.may_be_none:
        return made_of(f"IF({text},TRUE,FALSE)", may_fail=True)
    return Formula(text, frozenset([text]), other.soft)


def _slack(bound: Term, text: str) -> str:
    if isinstance(bound, Constant) and isinstance(bound.value, float):
        return f"{min(1e-12 * abs(bound.value), 1e-4):.6G}"
    return f"MIN(1E-12*ABS({text}),1E-4)"


def _equal(site: Site, first: Term, second: Term, is_repeated: bool) -> Formula:
    if first.type.kind is Kind.NUMBER and not (isinstance(second, Constant) and second.value == 0):
        a, b = site.short(first) if is_repeated else site.formula(first), site.short(second)
        return made_of(f"ABS({a.within(1)}-{b.within(2)})<={_slack(second, b.text)}", a, b)
    a, b = site.firm(first, short=is_repeated), site.firm(second)
    options = tuple(map(as_text, first.type.options))
    if first.type.kind is Kind.TEXT or not is_matched_plainly(options):
        return made_of(f"EXACT({a.text},{b.text})", a, b)
    return made_of(f"{a.within(1)}={b.within(1)}", a, b)


def _compared(site: Site, operator: str, first: Term, second: Term) -> Formula:
    if first.type.is_scale:
        a, b = place_on_scale(site, first), place_on_scale(site, second)
        return made_of(f"{a.text}{_TURNED[operator]}{b.text}", a, b, binding=0)
    a = site.firm(first)
    if first.type.kind is not Kind.NUMBER or (isinstance(second, Constant) and second.value == 0):
        b, slack = site.firm(second), ""
    else:
        b = site.short(second)
        slack = f"{'-' if operator in ('<', '>=') else '+'}{_slack(second, b.text)}"
    return made_of(f"{a.within(1)}{operator}{b.within(1)}{slack}", a, b, binding=0)


def _notched(site: Site, term: Operation) -> Formula:
    first, last = term.operands
    start = place_on_scale(site, first)
    if not term.type.is_scale:
        return made_of(f"{(end := place_on_scale(site, last)).text}-{start.text}", start, end, binding=1)
    moved = f"{start.text}{'-' if term.operator == '+' else '+'}{whole(site.short(last))}"
    place = f"MAX(1,MIN({len(term.type.options)},{moved}))"
    return made_of(step_of_scale(site, term.type, place), may_fail=True)


def _added(site: Site, term: Operation) -> Formula:
    """A sum of amounts that are none of them negative in the run is left as it was written."""
    first, last = term.operands
    is_counted = term.type.unit.is_calendar_year or term.type.unit.name == "notches"
    cancels = not is_counted and (term.operator == "-" or any(map(site.is_ever_negative, term.operands)))
    is_share = isinstance(first, Constant) and first.value == 1
    a, b = (site.short(it) if cancels and not is_share else site.formula(it) for it in (first, last))
    text = f"{a.within(1)}{term.operator}{b.within(2)}"
    if not cancels or numeral(0) in (a.text, b.text):
        return made_of(text, a, b, binding=1)
    return made_of(f"ROUND({text},15)" if is_share else without_residue(text, b.text), a, b)
