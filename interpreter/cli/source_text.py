"""What `source` prints, as text or as JSON."""

from collections import Counter
from pathlib import Path

from ..articles import Article, Passage
from ..articles.matching import covering_labels, find_discrepancies, is_addition, opening, written_label
from ..articles.reprints import PassageFate, Relabelling, Reprint, rules_to_review
from ..articles.text import WordChange
from ..diagnostics import Code, Mark, counted, fault, listing
from ..language import library
from ..language.program import Program
from .app import Format
from .printing import aligned, say, say_json


def say_discrepancies(program: Program, article: Article, format: Format) -> bool:
    """Gives whether the rules agree with the article."""
    found, covering = find_discrepancies(program, article), covering_labels(program, article)
    additions = [each.label for each in program.rule_set.paragraphs if is_addition(each, article)]
    if format is Format.JSON:
        paragraphs = [
            {"label": each.label, "cited_as": covering.get(each.label), "note": each.note or None}
            for each in article.passages
        ]
        faults = [
            {
                "code": Code.ARTICLE.value,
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


def say_reprint(
    program: Program, comparison: Reprint, relabelled: list[Relabelling] | None, format: Format
) -> None:
    """`relabelled` is None unless the rules were renumbered."""
    rules = rules_to_review(program, comparison)
    if format is Format.JSON:
        data = {"format": 1, "paragraphs": [_entry_data(each, rules[each]) for each in comparison.entries]}
        done = {"relabelled": [{"old": each.old, "new": each.new} for each in relabelled or ()]}
        say_json(data if relabelled is None else data | done)
        return
    rows = [[_label(each.old) or "-", _label(each.new) or "-", each.status] for each in comparison.entries]
    heading, *lines = aligned([["Old", "New", ""], *rows])
    say(heading)
    for line, entry in zip(lines, comparison.entries, strict=True):
        say(line, *(f"    {each}" for each in _details(entry, rules[entry])))
    tally = Counter(entry.status for entry in comparison.entries)
    summary = ", ".join(f"{count} {status}" for status, count in tally.items())
    say("", f"{summary}." if comparison.differs else "The two printings say the same.")
    if relabelled is not None:
        say("", *_renumbered(program, comparison, relabelled))


def _entry_data(entry: PassageFate, rules: list[str]) -> dict[str, object]:
    return {
        "old": _label(entry.old),
        "new": _label(entry.new),
        "status": entry.status,
        "rules": rules,
        "changes": [{"old": each.old, "new": each.new, "figure": each.is_figure} for each in entry.changes],
    }


def _label(passage: Passage | None) -> str | None:
    return passage.label if passage else None


def _details(entry: PassageFate, rules: list[str]) -> list[str]:
    if entry.status in ("same", "renumbered"):
        return []
    passage = entry.old or entry.new
    lines = list(map(_change, entry.changes)) or [opening(passage.text) if passage else ""]
    return [*lines, f"review: {', '.join(rules)}"] if rules else lines


def _change(change: WordChange) -> str:
    old, new = (f'"{each}"' for each in (change.old, change.new))
    what = f"{old} -> {new}" if change.old and change.new else f"adds {new}" if change.new else f"drops {old}"
    where = f'after "{change.after}"' if change.after else "at the start"
    return f"{'figure' if change.is_figure else 'words'}: {what} {where}"


def _renumbered(program: Program, comparison: Reprint, relabelled: list[Relabelling]) -> list[str]:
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
    to_do = [f"  {each.message}" for each in find_discrepancies(library.load(folder), comparison.new)]
    return [*lines, "Still to do:", *to_do] if to_do else lines
