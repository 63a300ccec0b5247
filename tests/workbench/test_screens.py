"""The screens' handlers, in this process, on rule sets and slips that the browser's tests do not meet."""

import json
import tomllib
from html.parser import HTMLParser

import pytest

from bench import CASE, POLICY, lender
from support import cli
from wellcited.language import library
from wellcited.starters import sample_folders
from wellcited.workbench.desk import Desk
from wellcited.workbench.handlers import HANDLERS, Ask, reply_to

FILE = "policy.rules"


class Forms(HTMLParser):
    """What a browser would send, for each form in some HTML, by its handler."""

    def __init__(self, html):
        super().__init__()
        self.forms, self.values, self.select = {}, {}, None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        it = dict(attributes)
        if tag == "form":
            self.forms.setdefault(it["data-do"], []).append(values := {})
            self.values = values
        elif tag == "select":
            self.select = it.get("name")
        elif tag == "option" and self.select and ("selected" in it or self.select not in self.values):
            self.values[self.select] = it.get("value", "")
        elif tag == "input" and "name" in it and it.get("type") != "checkbox":
            self.values[it["name"]] = it.get("value", "")


@pytest.fixture
def do(root):
    def answer(name, /, **values):
        with Desk(root).confining():
            reply = reply_to(name, Ask(Desk(root), values))
        assert "fault in wellcited" not in json.dumps(reply)
        return reply

    return answer


def form(reply, handler, index=0):
    found = Forms(reply["html"]).forms[handler][index]
    return {name: value for name, value in found.items() if '"NEW"' not in name}


def typed(do, was, text, typist="one", rules="./policy"):
    return do("type", set=rules, file=FILE, was=was, text=text, typist=typist)


@pytest.mark.parametrize("source", [*library.shipped(), *sorted(sample_folders().keys() - {"portfolio"})])
def test_any_rule_set_has_its_screens_and_an_untouched_form_changes_nothing(do, root, source):
    if source in library.shipped():
        do("start_case", set=source, **{"from": "example"})
    else:
        do("copy_example", sample=source)
    (case,) = Desk(root).cases
    before, about = (root / case.file).read_bytes(), {"case": case.file, "set": case.rules.key}
    for name in (each for each in HANDLERS if HANDLERS[each].is_page):
        assert "cannot be shown" not in do(name, **about)["html"], name
    for name in ("sheets", "fields"):
        assert "html" in do(name, fields="all", **about), name
    assert "Conclusion" in do("run", **about)["html"]
    assert "go" in do("save_inputs", **form(do("inputs", **about), "save_inputs"))
    assert (root / case.file).read_bytes() == before


def test_a_sheet_that_is_like_no_table_can_still_be_read(do, root):
    lender(root)
    (upload := root / ".workbench/uploads/1/lager.csv").parent.mkdir(parents=True)
    upload.write_text("Nr,Sorte,Wert,Halle\nmehl,F,500,Nord\nkorn,R,100,Nord\nsalz,F,900,Ost\n")
    do("start_case", set="./policy", name="Muehle", uploads=["1/lager.csv"])

    def submit(handler, index=0, **values):
        reply = do(handler, **form(do("sheets", case="cases/Muehle/case.toml"), handler, index) | values)
        assert "problem" not in reply, reply

    submit("add_file", table="item", beside="lager.csv")
    for index, name in enumerate(["id", "kind", "cost"]):
        submit("read_column", index, name=name)
    submit("read_column", 3, keep="Nord")
    submit("settle", **{'["values", "kind", "F"]': "finished", '["values", "kind", "R"]': "raw"})
    result = cli("run", root / "cases/Muehle/case.toml", "--set", "audited=yes", "--format", "json").json
    assert result["figures"]["base"]["value"] == pytest.approx(500 * 0.6 + 100 * 0.3)


def test_a_row_is_removed_and_the_line_ends_are_kept(do, root):
    (case := lender(root) / "mill/case.toml").write_bytes(CASE.replace("\n", "\r\n").encode())
    changes = {'["loan", 0, "-"]': "on", '["loan", "a", "id"]': "term", '["loan", "a", "owed"]': "$2 million"}
    do("save_inputs", **form(do("inputs", case="mill/case.toml"), "save_inputs") | changes)
    text = case.read_bytes().decode()
    assert tomllib.loads(text)["loan"] == [{"id": "term", "owed": "$2 million"}]
    assert text.startswith("# From the March visit.\r\n") and text.count("\n") == text.count("\r\n")


def test_no_record_is_saved_of_a_result_that_was_not_seen(do, root):
    seen = form(do("run", case=(lender(root) / "mill/case.toml").relative_to(root)), "save_record")
    (root / "mill/stock.csv").write_text("id,kind,cost\nflour,finished,1\n")
    assert "changed on disk" in do("save_record", **seen)["problem"]
    assert not (root / "records").exists()


def test_two_windows_do_not_undo_each_other(do, root):
    lender(root)
    typed(do, POLICY, POLICY.replace("60%", "55%"))
    assert "another window" in typed(do, POLICY, POLICY.replace("50%", "45%"), "two")["problem"]


def test_edits_to_the_same_line_are_not_combined(do, root):
    rules = lender(root) / "policy" / FILE
    typed(do, POLICY, POLICY.replace("60%", "55%"))
    rules.write_text(theirs := POLICY.replace("60%", "65%"))
    review = do("changes", set="./policy")
    assert "cannot be combined" in review["html"]
    do("settle_conflict", **form(review, "settle_conflict"))
    do("save_rules", set="./policy")
    assert rules.read_text() == theirs


def test_a_file_whose_ending_is_in_capitals_is_edited_like_any_other(do, root):
    rules = (lender(root) / "policy" / FILE).rename(root / "policy" / FILE.upper())
    do("type", set="./policy", file=rules.name, was=POLICY, text=POLICY.replace("60%", "55%"), typist="one")
    do("save_rules", set="./policy")
    assert rules.read_text() == POLICY.replace("60%", "55%")


def test_one_change_is_undone_and_the_other_kept(do, root):
    rules = lender(root) / "policy" / FILE
    typed(do, POLICY, POLICY.replace("60%", "55%").replace("= 50%", "= 45%"))
    do("revert", **form(do("changes", set="./policy"), "revert"))
    do("save_rules", set="./policy")
    assert rules.read_text() == POLICY.replace("= 50%", "= 45%")


def test_a_dated_edition_is_accepted_with_its_new_dates(do, root):
    dated = POLICY.replace(
        "2024-01-01\n", "2024-01-01\n  effective from 2024-01-01 by visited\n\nfact visited: date\n"
    )
    (lender(root) / "drafts/new").mkdir(parents=True)
    for folder in ("policy", "drafts/new"):
        (root / folder / FILE).write_text(dated)
    assert "there is an edition" in do("accept", set="./drafts/new", edition="2024-01-01")["problem"].lower()
    do("accept", set="./drafts/new", edition="2027-01-01", effective="2027-03-01")
    wanted = dated.replace("edition 2024", "edition 2027").replace("from 2024-01", "from 2027-03")
    assert (root / "editions/stock-lending-2027-01-01" / FILE).read_text() == wanted


def test_a_draft_is_held_against_the_edition_that_it_began_as(do, root):
    do("copy_example", sample="price-deck")  # Its case names the later edition.
    cli("criteria", "copy", "sp-price-deck@2011-11-16", root / "drafts/deck")
    assert "Nothing has been changed" in do("changes", set="./drafts/deck")["html"]
    assert "1 case here names another edition" in do("portfolio", set="./drafts/deck")["html"]
    do("accept", set="./drafts/deck", edition="2012-01-01", effective="2012-01-01")
    assert [each.rules.key for each in Desk(root).cases] == ["sp-price-deck@2013-11-19"]


def test_an_example_that_cannot_be_worked_out_says_why(do, root):
    lender(root)
    typed(do, POLICY, POLICY.replace(", item.cost = $1000", ""))
    assert "cost is missing" in do("examples", set="./policy")["html"].lower()
