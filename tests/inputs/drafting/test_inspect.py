from support import CASES, cli

WELLS = "Reserves\nPROPNUM;RSV_CAT;Capex (M$);WI %;County\n007;4PUD;9871,5;75;Reeves\n"


def test_it_shows_the_reading_and_its_long_form_can_be_pasted(desk):
    expected = desk.read(WELLS)
    outcome = cli("inspect", desk.folder / "t.csv", "--criteria", "sp-ep-recovery")
    assert outcome.status == 0
    for part in ("1 row of property", "$9,871,500", "(not used)", "`4PUD` is PUD", "fixed_cost"):
        assert part in outcome.out
    desk.open(outcome.out[outcome.out.index("[property]") :])
    assert desk.columns() == expected and not desk.warnings


def test_a_fault_is_shown_after_the_reading_and_is_not_ignored_for_the_user(desk):
    outcome = cli(
        "inspect", desk.save("t.csv", "id,category,capx\nA,PDP,5\n"), "--criteria", "sp-ep-recovery"
    )
    assert outcome.status == 2 and "misspelling of capex" in outcome.err
    assert "[property]" in outcome.out and "ignore" not in outcome.out


def test_it_asks_for_what_it_cannot_tell(desk):
    path = desk.save("t.csv", "a,b\n1,2\n")
    assert "--criteria" in cli("inspect", path).err
    assert "--table" in cli("inspect", path, "--criteria", "sp-ep-recovery").err
    assert (
        "did you mean hedge?" in cli("inspect", path, "--criteria", "sp-ep-recovery", "--table", "hedges").err
    )


def test_a_case_file_lists_its_tables():
    outcome = cli("inspect", CASES / "well-by-well/case.toml")
    assert outcome.status == 0 and "40 rows, 27 columns" in outcome.out


def test_a_word_in_the_files_name_chooses_between_tables_that_are_alike(desk):
    path = desk.save("eia_henry_hub_monthly.csv", "Date,Spot (Dollars per Million Btu)\n2020-01-15,2.02\n")
    assert "1 row of henry_hub" in cli("inspect", path, "--criteria", "tx-mineral-appraisal").out
