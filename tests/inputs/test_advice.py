"""Each line that a message or `inspect` offers, once pasted in, gives the figure that it promises."""

import re
import tomllib

import pytest
import tomlkit

from support import cli
from wellcited.diagnostics import InputError

OFFER = re.compile(r"in the case file, add (.*?) to \[\w+\]")
THOUSAND, MILLION = [5000], [5e6]

# A file, the input in question, and its values under each line that is offered, in order.
DOUBTS = [
    ("id,Capex ($M)\nA,5\n", "capex", [THOUSAND, MILLION]),
    ("id,Capex (gross M$)\nA,5\n", "capex", [THOUSAND]),
    ("id,Fixed cost ($M/yr)\nA,12\n", "fixed_cost", [[1000], [1e6]]),
    ("id,Fixed cost (annual)\nA,12\n", "fixed_cost", [[1]]),
    ("id,gas_rate (Mm3/d)\nA,0.0283168\n", "gas_rate", [[1], [1000]]),
    ("In thousands\nid,capex\nA,5\n", "capex", [THOUSAND]),
    ("$ in millions\nid,capex\nA,5\n", "capex", [MILLION]),
    ("All in $M\nid,capex\nA,5\n", "capex", [THOUSAND, MILLION]),
    ("id,WI\nA,75\n", "working_interest", [[0.75]]),
    ("id,WI %\nA,0.75\n", "working_interest", [[0.75], [0.0075]]),
    ("id,Shrink (% Remaining)\nA,0.75\n", "shrink", [[0.25], [0.9925]]),
    ("id,capx (M$)\nA,5\n", "capex", [THOUSAND]),
    ("id,Capital (M$)\nA,5\n", "capex", [THOUSAND]),
    ("id,capex,capex\nA,5,6\n", "capex", [[5], [6]]),
    (",2025,2026\nid,capex,capex\nA,5,6\n", "capex", [[5], [6]]),
    ("id,capex\nA,-5\n", "capex", [[5]]),
    ("Lease No,capex\nA,5\n", "id", [["A"]]),
    ("id,capex\nA,5\nA,6\n", "capex", [[5, 6]]),
    ("id,category\nA,probabel\n", "category", [["probable"]]),
    ("id,start_date\nA,03/04/2027\n", "start_date", [["2027-03-04"], ["2027-04-03"]]),
    ("id,start_date\nA,80996\n", "start_date", [["2022-10-01"]]),
    ("id,start_date\nA,46418\n", "start_date", [["2027-01-31"]]),
    ("id;capex\nA;5.250\n", "capex", [[5250], [5.25]]),
    ("id,capex\nPeña,5\n".encode("cp1252"), "id", [["Peña"]]),
]


def said(desk, content, form=""):
    try:
        desk.read(content, form or "ignore = []")
    except InputError as error:
        return str(error)
    return desk.warnings


@pytest.mark.parametrize(("content", "name", "promised"), DOUBTS)
def test_each_line_offered_gives_what_it_promises(desk, content, name, promised):
    lines = OFFER.findall(said(desk, content))
    assert len(lines) == len(promised)
    for line, values in zip(lines, promised, strict=True):
        expected = values if isinstance(values[0], str) else pytest.approx(values, rel=1e-5)
        assert desk.read(content, line)[name] == expected
        assert not OFFER.findall(desk.warnings)


@pytest.mark.parametrize("content", [each[0] for each in DOUBTS] + ["id,Capex (EUR)\nA,5\n", "id,LOE\nA,5\n"])
def test_the_long_form_of_inspect_settles_no_doubt_and_ignores_no_input(desk, content):
    before = said(desk, content)
    out = cli("inspect", desk.folder / "t.csv", "--criteria", "sp-ep-recovery", "--table", "property").out
    form = tomllib.loads(out[out.index("[property]") :])["property"] if "[property]" in out else {"file": ""}
    del form["file"]
    assert "ignore" not in form
    assert said(desk, content, tomlkit.dumps(form).replace("[columns]", "[property.columns]")) == before


@pytest.mark.parametrize("header", ["Capex (EUR)", "Oil rate (mcf/d)", "Oil rate (bbl)", "Capex (tonnes)"])
def test_no_unit_is_offered_that_drops_the_headers_own(desk, header):
    assert "units =" not in desk.refusal(f"id,{header}\nA,5\n")
    name = "capex" if "Capex" in header else "oil_rate"
    assert "cannot tell the unit" in desk.refusal(f"id,{header}\nA,5\n", f'columns.{name} = "{header}"')


def test_a_line_keeps_what_the_case_has_said_already(desk):
    content = "id,WI,capex\nA,75,5\n"
    (line,) = OFFER.findall(said(desk, content, 'units = { capex = "M$" }'))
    assert desk.read(content, line) == {"id": ["A"], "working_interest": [0.75], "capex": [5000]}
