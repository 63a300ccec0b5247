"""Generated rules, judged by plain Python over a grid that is finer than their thresholds."""

import operator
import re
from itertools import combinations, product

from hypothesis import given, settings
from hypothesis import strategies as st

from support import program_of
from wellcited.review.lint.rule_warnings import lint

SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "is": operator.eq}
GRID = [
    {"x": x / 2, "y": y / 2, "kind": kind}
    for x, y, kind in product(range(-1, 8), range(-1, 8), ("oil", "gas", "water"))
]

# A condition is its text, and a function that says the same.
TESTS = st.builds(
    lambda name, sign, bound: (f"{name} {sign} {bound}", lambda row: SIGNS[sign](row[name], bound)),
    st.sampled_from("xy"),
    st.sampled_from(list(SIGNS)),
    st.integers(0, 3),
) | st.sampled_from(["oil", "gas"]).map(lambda kind: (f"kind is {kind}", lambda row: row["kind"] == kind))
CONDITIONS = st.recursive(
    TESTS,
    lambda inner: (
        st.builds(lambda a, b: (f"({a[0]} and {b[0]})", lambda row: a[1](row) and b[1](row)), inner, inner)
        | st.builds(lambda a, b: (f"({a[0]} or {b[0]})", lambda row: a[1](row) or b[1](row)), inner, inner)
        | inner.map(lambda a: (f"(not {a[0]})", lambda row: not a[1](row)))
    ),
    max_leaves=3,
)
RULES = st.lists(st.tuples(CONDITIONS, st.integers(0, 2), st.sets(st.integers(0, 3))), min_size=2, max_size=5)


@settings(max_examples=80)
@given(RULES)
def test_the_warnings_are_exactly_the_clashes_and_the_rules_that_never_win(rules):
    text = "choice Kind: oil, gas, water\nfact kind: Kind\nfact x: number\nfact y: number\nparagraph 1\n"
    beats = []
    for number, ((condition, _), value, others) in enumerate(rules):
        below = sorted(other for other in others if other < number)
        beats.append(set(below).union(*(beats[other] for other in below)))
        overrides = f" overrides {', '.join(f'r{other}' for other in below)}" if below else ""
        text += (
            f"  c{number} = {condition}\n  rule r{number}{overrides}\n    when c{number}\n    v = {value}\n"
        )

    def winners(row):
        applying = {number for number, ((_, holds), _, _) in enumerate(rules) if holds(row)}
        return applying.difference(*(beats[number] for number in applying))

    won = [winners(row) for row in GRID]
    clashes = {(a, b) for each in won for a, b in combinations(sorted(each), 2) if rules[a][1] != rules[b][1]}
    said = "\n".join(warning.message for warning in lint(program_of(text)))
    found = re.findall(r"rules r(\d) and r(\d) can disagree", said)
    assert {tuple(sorted(map(int, pair))) for pair in found} == clashes
    assert set(map(int, re.findall(r"rule r(\d) can never", said))) == set(range(len(rules))).difference(*won)
