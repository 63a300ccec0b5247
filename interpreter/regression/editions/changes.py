"""What differs between two editions' rules: in meaning, in numbering, or only editorially."""

from dataclasses import field, replace

from ...diagnostics import listing
from ...frozen import frozen
from ...language import syntax
from ...language.identity import computes, normal_form
from ...language.program import RuleSet, portable_files
from ...language.syntax import Declaration
from .change_wording import how_changed, is_new_value, short_value
from .paragraph_matching import match_paragraphs

RENUMBERED = "renumbered"

Key = tuple[str, str]

_KINDS = {
    syntax.Fact: "input",
    syntax.Rows: "rows",
    syntax.Show: "report",
    syntax.Header: "heading",
}
_HANDED_ON = (syntax.Example, syntax.Waiver, syntax.Tree, syntax.Schedule)


@frozen
class Change:
    """`status` is added, removed or changed. `paragraph` is the new edition's label, if it is there."""

    name: str
    kind: str
    paragraph: str | None
    status: str
    summary: str
    before: tuple[Declaration, ...] = field(default=(), repr=False)
    after: tuple[Declaration, ...] = field(default=(), repr=False)

    def to_dict(self) -> dict[str, str | None]:
        return {
            "name": self.name,
            "kind": self.kind,
            "paragraph": self.paragraph,
            "status": self.status,
            "summary": self.summary,
            "old": _text(self.before),
            "new": _text(self.after),
        }


@frozen
class Differences:
    """Each change in `meaning` has a name of its own."""

    meaning: tuple[Change, ...]
    renumbered: tuple[Change, ...]
    editorial: tuple[Change, ...]


def key_of(it: Declaration) -> Key:
    kind = it.kind if isinstance(it, syntax.Setting) else _KINDS.get(type(it), type(it).__name__.lower())
    return kind, it.name.text


def outermost(declarations: tuple[Declaration, ...]) -> list[Declaration]:
    """Without those, such as columns, whose text is within another's."""
    return [
        it
        for it in declarations
        if not any(other is not it and other.span.holds(it.span) for other in declarations)
    ]


def find_differences(old: RuleSet, new: RuleSet) -> Differences:
    before, after = _declarations(old), _declarations(new)
    labels = _labels(old) | _labels(new)

    def label(it: Declaration) -> str | None:
        return labels[id(it.paragraph)] if it.paragraph else None

    kept = [(before[key], it) for key, it in after.items() if key in before]
    pairs = match_paragraphs(old, new, kept)
    successor = {labels[id(was)]: labels[id(now)] for was, now in pairs if was and now}
    renumbered = [
        Change(now.title or now.label, RENUMBERED, labels[id(now)], "changed", f"was {labels[id(was)]}")
        for was, now in pairs
        if was and now and was.label != now.label
    ]
    editorial = [
        Change(it.title or it.label, "paragraph", labels[id(it)], _status(was, now), said)
        for was, now in pairs
        if (it := now or was) and (said := _paragraph_edit(was, now))
    ]

    by_name: dict[str, list[Key]] = {}
    for key in after | before:
        earlier, later = before.get(key), after.get(key)
        latest = later or before[key]
        may_differ = computes(latest) and earlier != later
        if may_differ and not (earlier and later and normal_form(earlier) == normal_form(later)):
            # The columns of a table that comes or goes are one change with it.
            table = "table", key[1].partition(".")[0]
            with_table = key[0] == "input" and (table in before) != (table in after)
            by_name.setdefault(table[1] if with_table else key[1], []).append(key)
            continue
        if said := _edit(earlier, later):
            editorial.append(Change(key[1], key[0], label(latest), _status(earlier, later), said))
        if earlier and later and computes(later) and successor.get(label(earlier) or "") != label(later):
            moved = f"moved from {label(earlier) or 'outside any paragraph'}"
            renumbered.append(
                Change(key[1], RENUMBERED, label(later), "changed", moved, (earlier,), (later,))
            )

    changes = []
    for name, keys in by_name.items():
        olds, news = (tuple(side[key] for key in keys if key in side) for side in (before, after))
        first = (news or olds)[0]
        kind, summary = _describe(olds, news)
        changes.append(Change(name, kind, label(first), _status(olds, news), summary, olds, news))
    if not (changes or renumbered or editorial) and dict(portable_files(old)) != dict(portable_files(new)):
        editorial.append(Change("files", "layout", None, "changed", "layout, comments or order"))
    return Differences(tuple(changes), tuple(renumbered), tuple(editorial))


def _declarations(rule_set: RuleSet) -> dict[Key, Declaration]:
    """A rule set's own come first. Of one that it uses, the report counts only for what it hands on."""
    found: dict[Key, Declaration] = {}
    for each in reversed(rule_set.with_used()):
        # A table may be written again in a paragraph, only to add columns to it.
        for it in sorted(
            each.declarations, key=lambda it: isinstance(it, syntax.Table) and bool(it.paragraph)
        ):
            if each is rule_set or computes(it) or isinstance(it, _HANDED_ON):
                found.setdefault(key_of(it), it)
    return found


def _labels(rule_set: RuleSet) -> dict[int, str]:
    """How each paragraph is cited, by its identity."""
    return {
        id(paragraph): ("" if each is rule_set else f"{each.header.name.text} ") + paragraph.label
        for each in rule_set.with_used()
        for paragraph in each.paragraphs
    }


def _status(before: object, after: object) -> str:
    return "changed" if before and after else "added" if after else "removed"


def _paragraph_edit(was: syntax.Paragraph | None, now: syntax.Paragraph | None) -> str:
    if not was or not now:
        return _status(was, now)
    parts = {
        "title": was.title != now.title and was.title != was.label,
        "summary": was.summary != now.summary,
    }
    return listing(
        [name for name, differs in {**parts, "status": was.status != now.status}.items() if differs]
    )


def _edit(was: Declaration | None, now: Declaration | None) -> str:
    if not was or not now:
        return _status(was, now)
    if isinstance(now, syntax.Header) and isinstance(was, syntax.Header) and was.edition != now.edition:
        was = replace(was, edition=now.edition, effective=now.effective)
    parts = {
        "wording": replace(was, notes=now.notes) != now,
        "notes": was.notes != now.notes,
        "summary": was.notes.summary != now.notes.summary,
    }
    return listing([name for name, differs in parts.items() if differs])


def _describe(before: tuple[Declaration, ...], after: tuple[Declaration, ...]) -> tuple[str, str]:
    """A change's kind, and a few words on it."""
    kind = key_of((after or before)[0])[0]
    if not before or not after:
        value = short_value((after or before)[0])
        return kind, _status(before, after) + (f" ({value})" if value else "")
    was, now = before[0], after[0]
    if key_of(was)[0] != kind:
        return kind, f"{key_of(was)[0]} -> {kind}"
    if isinstance(was, syntax.Rule) and isinstance(now, syntax.Rule):
        if normal_form(replace(was, overrides=now.overrides)) == normal_form(now):
            beaten = (listing([name.text for name in it.overrides]) or "nothing" for it in (was, now))
            return "override", "overrides {} -> {}".format(*beaten)
    elif is_new_value(was, now):
        return kind, f"{short_value(was)} -> {short_value(now)}"
    return kind, how_changed(was, now)


def _text(declarations: tuple[Declaration, ...]) -> str | None:
    """As written, less the indent of the first line."""
    texts = []
    for it in outermost(declarations):
        _, column = it.span.source.position(it.span.start)
        texts.append(it.span.text.replace("\n" + " " * (column - 1), "\n"))
    return "\n".join(texts) or None
