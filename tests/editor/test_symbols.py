"""Navigation over the shipped rules, which use every construct."""

import pytest

from wellcited.editor.analysis import analyse
from wellcited.editor.hover import described
from wellcited.editor.renaming import renamed
from wellcited.editor.symbols import Symbol
from wellcited.language import library

EDITIONS = [folder.resolve() for editions in library.shipped().values() for folder in editions.values()]


@pytest.mark.parametrize("folder", EDITIONS, ids=lambda folder: f"{folder.parent.name}@{folder.name}")
def test_every_name_leads_to_its_declaration(folder):
    analysis = analyse(folder, {})
    assert not analysis.errors
    for each in (each for each in analysis.occurrences if each.symbol.kind != "unit"):
        assert each.symbol.name.endswith(each.span.text.strip('"').partition("@")[0])
    for symbol in {each.symbol for each in analysis.occurrences}:
        assert described(analysis, symbol), symbol


def test_a_word_that_two_choices_share_is_renamed_in_one(tmp_path):
    (tmp_path / "a.rules").write_text(
        'criteria a "A"\n  edition 1\nscale Rating: "A", "B"\nchoice Group: "A", "B"\n'
        'fact rating: Rating, at most "A"\nfact group: Group\nfact note: text\n'
        'paragraph 1\n  x = rating is ("A") and group is A and note is "A"\n'
    )
    analysis = analyse(tmp_path, {})
    for owner, expected in {"Rating": [(3, 15), (5, 30), (9, 18)], "Group": [(4, 15), (9, 36)]}.items():
        edits = renamed(analysis, analysis.of(Symbol("option", "A", owner))[0], "top")
        assert [span.source.position(span.start) for span, _ in edits] == expected


def test_units_second_names_and_cancelling_rules_are_described(tmp_path):
    (tmp_path / "a.rules").write_text(
        'criteria a "A"\n  edition 1\nunit acre\nunit section = 640 acres\ntable plot\n  id: text\n'
        "  rent: USD/acre\ntable other is plot\nparagraph 1\n  x = 1 section\n"
        "  rule more overrides x\n    when 1 > 0\n    x = 2 Acres\n  rule off cancels more\n    when 2 > 1\n"
    )
    analysis = analyse(tmp_path, {})
    assert [each.span.text for each in analysis.of(Symbol("unit", "acre"))] == [
        "acre",
        "acres",
        "acre",
        "Acres",
    ]
    assert "a unit, of 640 acres" in described(analysis, Symbol("unit", "section"))
    assert "a second name for the rows of plot" in described(analysis, Symbol("table", "other"))
    assert "cancels more" in described(analysis, Symbol("rule", "off"))
