import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import program_of
from wellcited.diagnostics import RuleError
from wellcited.language.program import units

GIVEN = """\
choice Category: PDP, PUD
scale Rating: "BB+", "BB", "B"
fact rating: Rating
fact day: date
fact price: USD/bbl
fact share: percent
table well
  id: text
  category: Category
  rate: bbl/day
  pv: USD
table sale
  well: well
  amount: USD
timeline year from 2026 to 2030
paragraph 1
"""


def checked(text):
    return program_of(GIVEN + textwrap.indent(text, "  "))


@pytest.mark.parametrize(
    ("line", "type", "table", "yearly"),
    [
        ("x = price * 10 bbl", "USD", None, False),
        ("x = price / $2/bbl", "number", None, False),
        ("x = share * $5 million", "USD", None, False),
        ("x = 100% - share", "percent", None, False),
        ("x = day - 2026-01-01", "years", None, False),
        ("x = day + 6 months", "date", None, False),
        ("x = rating - 1 notch", "Rating", None, False),
        ('x = lesser of rating and "BB"', "Rating", None, False),
        ("x = if share > 5% then PUD else none", "Category", None, False),
        ("x = price * (year - 2026)", "USD/bbl", None, True),
        ("x = (price * (year - 2026)) in 2027", "USD/bbl", None, False),
        ("x = sum of (price * (year - 2026)) over years", "USD/bbl", None, False),
        ("x = count of well where well.category is PUD", "number", None, False),
        ("x = price with share = 5%", "USD/bbl", None, False),
        ("well.x = well.rate * price * 1 year", "USD", "well", False),
        ("well.x = sum of sale.amount where sale.well is well.id", "USD", "well", False),
        ("sale.x = the well.category where well.id is sale.well", "Category", "sale", False),
    ],
)
def test_types(line, type, table, yearly):
    figure = checked(line).figures[line.split()[0]]
    assert (str(figure.type), figure.table, figure.yearly) == (type, table, yearly)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1 bbl + 1 mcf", "cannot add mcf to bbl"),
        ("x = 1 boe + 1 bbl", "cannot add bbl to boe"),
        ("x = day + 1", "cannot add number to date"),
        ("x = day + day", "cannot add date to date"),
        ("x = rating + 1", "cannot add number to Rating"),
        ("x = price ^ 2", "must be number"),
        ("x = price rounded to 5%", "cannot round"),
        ("x = year of price", "cannot take the year of"),
        ("x = price + none", "`none` cannot be calculated with"),
        ("x = none", "never anything but"),
        ("x = price in 2026", "the same in every year"),
        ("x: USD = $1 * yaer\ny = x in 2026\nz = sum of x", "did you mean year?"),
        ("x = price is judged", "not a judgment"),
        ("x = [1, 2]", "a list can stand only"),
        ("x = well", "not a value"),
        ("x = sum of price", "no rows to run over"),
        ("x = sum of well.category", "cannot take the sum"),
        ("x = total of well.pv", "write `sum of`"),
        ("x = count of well.pv", "no table called"),
        ("x = price where share > 5%", "`where` must follow"),
        ("x = sum of well.pv where sale.amount > $0", "within a total over well"),
        ("x = price with share = $5", "share must be percent"),
        ("x = price without nothing", "no rule called nothing"),
        ("x = if share > 5% then $1 else 1 bbl", "one branch give USD and another bbl"),
        ("x = by (share > 5%)\n  yes: 1", "no branch for no"),
        ("x = by share > 5%\n  yes: 1", "needs brackets"),
        ("x = by well.category\n  PUD: 1\n  none: 2", "begins with one of the options"),
        ("x = by share\n  from 5%: 1\n  from 5%: 2", "overlap"),
        ("x = by share\n  from 5%: 1\n  PUD: 2", "cannot be mixed"),
        ("x = by share\n  from none: 1", "must be a number, a date or a step"),
        ("x = by price\n  from 5: 1", "write $5/bbl"),
        ("x = by share", "has no branches"),
        ("well.x = well.category > PUD", "has no order"),
        ("well.x = well.pv + sale.amount", "cannot be used together"),
        ("PUD = 1", "is a value"),
        ("fact not: USD", "a word of the language"),
        ("fact well: USD", "both a fact and a table"),
        ("fact x: sale", "no column `id`"),
        ("fact x: USD, default $1, default $2", "two defaults"),
        ('fact x: USD, also called "X" in bbl', "cannot be in bbl"),
        ("choice date: early, late", "own types"),
        ("choice Kind: a, a", "written twice"),
        ("timeline other from 1 to 2", "one timeline"),
        ("formula f(a, a) = a", "written twice"),
        ("judgment x", "give its normal value"),
        ("parameter x = 1\n  optional", "can have limits"),
        ('parameter x = 1\n  source "a"\n  source "b"', "two `source` notes"),
        ("parameter x = by day\n  at most 5\n  from 2020-01-01: 6", "outside its own limit"),
        ("rule a\n  x: USD = $1\nrule b overrides a\n  x: bbl = 1 bbl", "two types"),
        ("rule a overrides a\n  x = 1", "a overrides itself"),
        ("rule a\n  x = 1\n  x = 2", "written twice"),
        ("rule a\n  when x > 1\n  x = 1", "x needs itself"),
        ('warn x when year > 2027\n  say "late"', "cannot differ from year to year"),
        ('warn x when share > 5%\n  say "{well.pv}"', "room for one"),
        ("well.x = calculate waterfall\n  available = $1", "also needs claim"),
        ("well.x = calculate waterfal\n  available = $1\ny = sum of well.x.paid", "did you mean waterfall"),
        ("well.x = calculate waterfall\n  available = well.pv\n  claim = $1", "no more than one value"),
        ("table t for each k in well.category\nt.x = t.k with well.category = PUD", "which rows or years"),
    ],
)
def test_one_mistake_gets_one_message(text, message):
    with pytest.raises(RuleError) as raised:
        checked(text)
    (error,) = raised.value.diagnostics
    assert message in str(error)
    assert error.paragraph == "1"


@given(st.permutations(range(4)))
def test_a_rule_beats_all_below_it_wherever_it_stands(order):
    rules = ["rule r0\n  x = 0\n", *(f"rule r{n} overrides r{n - 1}\n  x = {n}\n" for n in (1, 2, 3))]
    figure = checked("".join(rules[n] for n in order)).figures["x"]
    assert [(rule.name, len(rule.overrides)) for rule in figure.rules] == [
        ("r3", 3),
        ("r2", 2),
        ("r1", 1),
        ("r0", 0),
    ]


@given(st.permutations([10, 20, 30]))
def test_a_band_runs_up_to_the_next(starts):
    table = checked("x = by price\n" + "".join(f"  from ${start}/bbl: 1\n" for start in starts))
    bands = table.figures["x"].rules[0].value.bands
    assert sorted((low.at, high.at) for low, high in bands) == [(10, 20), (20, 30), (30, float("inf"))]


@pytest.mark.parametrize(
    ("written", "same"),
    [
        ("42 gallons", "1 bbl"),
        ("1 bbl/day", "365.25 bbl per year"),
        ("6 mcfe", "1 boe"),
        ("1 Bcf", "1000 MMcf"),
        ("100 cents/gal", "$42/bbl"),
        ("$1.5 billion", "1500 mmusd"),
        ("2 bbl/bbl", "2"),
    ],
)
def test_units(written, same):
    (value, unit), (expected, expected_unit) = units.parse_quantity(written), units.parse_quantity(same)
    assert (value, unit) == (pytest.approx(expected), expected_unit)
