import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import program_of
from wellcited.audit.explaining import in_column, unit_name
from wellcited.audit.record.agreement import same_wording, shows
from wellcited.language.program import plain, show

UNITS = ["USD", "USD/bbl", "EUR", "percent", "number", "x", "year", "months", "notches", "mcf/day", "MMboe"]
FIGURES = program_of("unit EUR\n" + "".join(f"fact f{n}: {unit}\n" for n, unit in enumerate(UNITS))).figures
AMOUNTS = st.floats(-1e18, 1e18) | st.integers(-3000, 3000).map(lambda n: n / 8)


@settings(max_examples=600)
@given(st.sampled_from(list(FIGURES.values())), AMOUNTS)
def test_however_a_figure_is_printed_it_is_taken_for_its_value_and_not_for_another(figure, amount):
    """If this fails after a change to how figures are printed, honest records would fail `verify`."""
    held = amount * figure.type.unit.factor
    value, unit = plain(held, figure.type), unit_name(figure)
    for text in (show(held, figure.type), show(held, figure.type, exact=True), in_column(held, figure.type)):
        assert shows(text, value, unit)
        assert not shows(text, value * 3 + (2 if value >= 0 else -2), unit)


@pytest.mark.parametrize(
    ("text", "value", "unit", "agrees"),
    [
        ("82.8%", 0.82822, "fraction", True),
        ("82.9%", 0.82822, "fraction", False),
        ("82.8", 82.8, "fraction", False),
        ("$400.0 million", 400_040_000, "USD", True),
        ("$400.1 million", 400_040_000, "USD", False),
        ("$400.0 billion", 400_040_000, "USD", False),
        ("$50/bbl", 50, "USD/mcf", False),
        ("1 notch", 1, "notches", True),
        ("0e+999", 7, "number", False),
        ("none", 0.0, "USD", False),
        ("yes", False, None, False),
        ("1+", "1", None, False),
    ],
)
def test_a_printed_figure_is_good_to_its_last_digit(text, value, unit, agrees):
    assert shows(text, value, unit) is agrees


@pytest.mark.parametrize(
    ("old", "new", "agrees"),
    [
        ("cover is 82.822%", "cover is 82.8%", True),
        ("the score is 380%", "the score is 3.8", True),
        ("$5.96e-08 is left", "$0 is left", True),
        ("cover is 82.822%", "cover is 81.8%", False),
        ("well W-1 is dry", "well W-2 is dry", False),
        ("it is -5", "it is 5", False),
    ],
)
def test_a_warning_may_be_printed_to_other_digits(old, new, agrees):
    assert same_wording(old, new) is agrees
