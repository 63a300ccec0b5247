"""`wellcited source`: the rules against their article, or one printing of it against another."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..diagnostics import Code, Mark, counted, fault, listing, refusal
from .app import Criteria, Format, FormatOption, app
from .printing import aligned, say, say_json

if TYPE_CHECKING:
    from ..articles import Article, Passage
    from ..articles.reprints import Comparison, Entry, Relabelling
    from ..articles.text import Change
    from ..language.program import Program


@app.command()
def source(
    criteria: Criteria,
    article: Annotated[
        Path, typer.Argument(metavar="ARTICLE", help="A .txt, .md, .html or .pdf file.", show_default=False)
    ],
    against: Annotated[
        Path | None,
        typer.Option(metavar="OLD_ARTICLE", help="An earlier printing: say what became of each paragraph."),
    ] = None,
    renumber: Annotated[
        bool, typer.Option("--renumber", help="With --against: give a folder of rules the new numbers.")
    ] = False,
    format: FormatOption = Format.TEXT,
) -> None:
    """Hold the rules against the text of their article."""
    from ..articles import read_article
    from ..articles.reprints import printings
    from ..language import library
    from ..storage import refuse_unfinished, restore_files

    if renumber and not against:
        cure = "add --against OLD_ARTICLE, the printing that the rules follow now"
        raise refusal(Code.USAGE, "--renumber needs two printings", cure=cure)
    (restore_files if renumber else refuse_unfinished)(library.locate(criteria))
    program, new = library.load(criteria), read_article(article)
    if against:
        comparison = printings.compare(read_article(against), new)
        _compare(program, comparison, renumber, format)
        raise typer.Exit(int(comparison.differs))
    raise typer.Exit(0 if _hold(program, new, format) else 1)


def _hold(program: Program, article: Article, format: Format) -> bool:
    from ..articles.matching import covering_labels, findings, is_addition, opening, written_label

    found, covering = findings(program, article), covering_labels(program, article)
    additions = [each.label for each in program.rule_set.paragraphs if is_addition(each, article)]
    if format is Format.JSON:
        paragraphs = [
            {"label": each.label, "cited_as": covering.get(each.label), "note": each.note or None}
            for each in article.passages
        ]
        faults = [
            {
                "kind": it.kind,
                "paragraph": it.paragraph,
                "message": it.message,
                "place": it.span and str(it.span),
            }
            for it in found
        ]
        say_json({"format": 1, "paragraphs": paragraphs, "additions": additions, "findings": faults})
        return not found
    items = sum(bool(each.parent) for each in article.passages)
    sizes = [counted(len(article.passages) - items, "paragraph" if article.numbered else "heading")]
    say(f"{article.name}: {listing(sizes + [counted(items, 'lettered item')] * bool(items))}")
    say(*aligned([["", written_label(each.label), opening(each.text)] for each in article.passages]), "")
    notes = [f"Paragraph {each.label} {each.note}." for each in article.passages if each.note]
    notes += [f"The rules' own additions: {listing(list(map(written_label, additions)))}."] * bool(additions)
    if notes:
        say(*notes, "")
    for each in found:
        said = fault(Code.ARTICLE, each.message, *((Mark(each.span),) if each.span else ()), cure=each.cure)
        say(*str(said).replace("error", "finding", 1).split("\n"), "")
    verdict = (
        f"disagrees with the article: {counted(len(found), 'finding')}"
        if found
        else "agrees with the article"
    )
    say(f"{program.name}@{program.edition} {verdict}.")
    return not found


def _compare(program: Program, comparison: Comparison, renumber: bool, format: Format) -> None:
    from ..articles.reprints import renumbering

    rules = renumbering.rules_to_review(program, comparison)
    relabelled = renumbering.renumber(program, comparison) if renumber else []
    if format is Format.JSON:
        data = {"format": 1, "paragraphs": [_entry_data(each, rules[each]) for each in comparison.entries]}
        done = {"relabelled": [{"old": each.old, "new": each.new} for each in relabelled]}
        say_json(data | done if renumber else data)
        return
    rows = [[_label(each.old) or "-", _label(each.new) or "-", each.status] for each in comparison.entries]
    heading, *lines = aligned([["Old", "New", ""], *rows])
    say(heading)
    for line, entry in zip(lines, comparison.entries, strict=True):
        say(line, *(f"    {each}" for each in _details(entry, rules[entry])))
    tally = Counter(entry.status for entry in comparison.entries)
    summary = ", ".join(f"{count} {status}" for status, count in tally.items())
    say("", f"{summary}." if comparison.differs else "The two printings say the same.")
    if renumber:
        say("", *_renumbered(program, comparison, relabelled))


def _entry_data(entry: Entry, rules: list[str]) -> dict[str, object]:
    return {
        "old": _label(entry.old),
        "new": _label(entry.new),
        "status": entry.status,
        "rules": rules,
        "changes": [{"old": each.old, "new": each.new, "figure": each.is_figure} for each in entry.changes],
    }


def _label(passage: Passage | None) -> str | None:
    return passage.label if passage else None


def _details(entry: Entry, rules: list[str]) -> list[str]:
    from ..articles.matching import opening

    if entry.status in ("same", "renumbered"):
        return []
    passage = entry.old or entry.new
    lines = list(map(_change, entry.changes)) or [opening(passage.text) if passage else ""]
    return [*lines, f"review: {', '.join(rules)}"] if rules else lines


def _change(change: Change) -> str:
    old, new = (f'"{each}"' for each in (change.old, change.new))
    what = f"{old} -> {new}" if change.old and change.new else f"adds {new}" if change.new else f"drops {old}"
    where = f'after "{change.after}"' if change.after else "at the start"
    return f"{'figure' if change.is_figure else 'words'}: {what} {where}"


def _renumbered(program: Program, comparison: Comparison, relabelled: list[Relabelling]) -> list[str]:
    from ..articles.matching import findings
    from ..language import library

    folder = program.rule_set.folder or Path()
    lines = [
        f"Relabelled {counted(len(relabelled), 'paragraph')} in {folder}."
        if relabelled
        else "No label needs changing."
    ]
    lines += [
        f'Paragraph {each.old} is gone and another has its number, so it is now "{each.new}".'
        for each in relabelled
        if each.is_set_aside
    ]
    to_do = [f"  {each.message}" for each in findings(library.load(folder), comparison.new)]
    return [*lines, "Still to do:", *to_do] if to_do else lines
