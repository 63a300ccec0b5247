"""The rules, a paragraph at a time: the article's text, the plain fields, and the editor with its errors."""

from collections.abc import Iterable
from typing import Any

from ..articles import quotations, read_article
from ..diagnostics import Diagnostic, Source, Span
from ..editor import completion, rewriting
from ..frozen import frozen
from ..language import syntax
from ..language.program import Figure, RuleSet
from .article_copies import Printings
from .desk import WRITING
from .handlers import Ask, Reply, handles, link
from .plain_words import labeller
from .unsaved_rules import EditedRules, default_rules

_MOST_SUGGESTIONS = 40
_drafts: dict[str, str] = {}


@frozen
class Listed:
    """A paragraph, with the `pieces` of it that each file holds."""

    citation: str
    owner: RuleSet
    written: syntax.Paragraph
    pieces: list[Span]

    @property
    def declarations(self) -> list[syntax.Declaration]:
        own = self.owner.declarations
        return [each for each in own if each.paragraph and each.paragraph.label == self.written.label]

    @property
    def fields(self) -> list[rewriting.Field]:
        return [field for each in self.declarations for field in rewriting.fields_of(each)]


@handles("rules", is_page=True)
def rules_page(ask: Ask) -> Reply:
    desk = ask.desk
    edited = EditedRules(desk, ask["set"] or default_rules(desk).key)
    names, rule_set = edited.file_names(), edited.rule_set()
    listed, file = _paragraphs(rule_set, names), ask["file"]
    shown = next((each for each in listed if each.citation == ask["paragraph"]), None)
    if ask["line"].isdecimal() and not shown:
        shown = next(
            (it for it in listed if any(_holds(names, each, file, int(ask["line"])) for each in it.pieces)),
            None,
        )
    if not (listed or file):
        file = next(iter(edited.files()))
    spans = shown.pieces if shown else []
    if file and not shown:
        spans = [Span(Source(str(edited.path(file)), edited.text(file)), 0, len(edited.text(file)))]
        names[spans[0].source.path] = file
    pieces = [{"file": names[each.source.path], **_range(each)} for each in spans]
    printings = Printings(desk, edited.rules)
    is_own = bool(shown and shown.owner is rule_set)
    return ask.html(
        "rules",
        desk=desk,
        edited=edited,
        rules=edited.rules,
        rule_set=rule_set,
        listed=listed,
        shown=shown,
        file="" if shown else file,
        files=list(edited.files()),
        pieces=pieces,
        texts={each["file"]: edited.text(each["file"]) for each in pieces},
        line={"file": file, "line": int(ask["line"])} if ask["line"].isdecimal() else None,
        has_article=bool(printings.followed),
        is_own=is_own,
        drafts=[
            it
            for it in desk.rule_sets
            if it.is_draft and edited.rules.is_shipped and it.name == edited.rules.name
        ],
        status=status(ask, edited),
    )


@handles("article_text")
def article_text(ask: Ask) -> Reply:
    """The user's own copy of a paragraph. While a new printing is reviewed, what changed in it too."""
    edited = EditedRules(ask.desk, ask["set"])
    printings, program = Printings(ask.desk, edited.rules), edited.analysed().program
    if not (printings.followed and program):
        return {"html": ""}
    text = quotations(program, read_article(printings.followed)).get(ask["paragraph"])
    review = next((each for each in printings.reviews(program) if each.paragraph == ask["paragraph"]), None)
    file = ask.desk.name_of(printings.followed)
    return ask.html("article", text=text, review=review, file=file, rules=edited.rules)


@handles("fields")
def fields(ask: Ask) -> Reply:
    """With the texts that their places refer to. A value that is another figure's name is no plain field."""
    edited = EditedRules(ask.desk, ask["set"])
    names, program = edited.file_names(), edited.analysed().program
    figures, groups, texts = program.figures if program else {}, [], dict[str, str]()
    for each in _paragraphs(edited.rule_set(), names):
        is_wanted = ask["fields"] or each.citation == ask["paragraph"]
        found = [it for it in each.fields if it.span.text not in figures] if is_wanted else []
        places = [{"file": names[it.span.source.path], **_range(it.span)} for it in found]
        groups += [(each, list(zip(found, places, strict=True)))] if found else []
        texts |= {names[it.span.source.path]: it.span.source.text for it in found}
    about = {"rules": edited.rules, "figures": figures, "labelled": labeller(program)}
    return ask.html("fields", groups=groups, choices_of=_choices, is_all=bool(ask["fields"]), **about) | {
        "texts": texts
    }


@handles("type")
def typed(ask: Ask) -> Reply:
    """A page starts one draft, even if it is reloaded before it hears of it."""
    with WRITING:
        edited = EditedRules(ask.desk, _drafts.get(ask["typist"], ask["set"])).as_draft()
        _drafts[ask["typist"]] = edited.rules.key
        edited.type(ask["file"], ask["was"], ask["text"], ask["typist"])
    return {"set": edited.rules.key, "status": status(ask, edited)}


@handles("save_rules")
def save_rules(ask: Ask) -> Reply:
    with WRITING:
        EditedRules(ask.desk, ask["set"]).save()
    return {"reload": True}


@handles("undo")
def undo(ask: Ask) -> Reply:
    with WRITING:
        EditedRules(ask.desk, ask["set"]).undo()
    return {"reload": True}


@handles("errors")
def errors(ask: Ask) -> Reply:
    edited = EditedRules(ask.desk, ask["set"])
    ask.stage("Checking the rules")
    found = edited.analysed().errors
    return {"problems": placed(ask, edited, found)}


@handles("colour")
def colour(ask: Ask) -> Reply:
    """Each line's tokens, as pairs of a kind and a text."""
    source, position = Source("", ask["text"]), 0
    lines: list[list[tuple[str, str]]] = [[]]
    for span, kind in [
        *syntax.tokens(Span(source, 0, len(source.text))),
        (Span(source, len(source.text), 0), ""),
    ]:
        first, *others = source.text[position : span.start].split("\n")
        lines[-1].append(("", first))
        lines += [[("", each)] for each in others]
        lines[-1].append((kind, span.text))
        position = span.end
    return {"lines": lines}


@handles("complete")
def complete(ask: Ask) -> Reply:
    """`before` is the line up to the caret."""
    found, before = EditedRules(ask.desk, ask["set"]).last_analysed(), ask["before"]
    word, suggestions = completion.completions(found, Source("", before), len(before))
    wanted = word.text.casefold()
    fitting = (each for each in suggestions if wanted in each.text.casefold() and each.text != word.text)
    ranked = sorted(fitting, key=lambda each: not each.text.casefold().startswith(wanted))
    return {"word": word.text, "suggestions": [each._asdict() for each in ranked[:_MOST_SUGGESTIONS]]}


def status(ask: Ask, edited: EditedRules) -> str:
    return ask.draw("status", edited=edited, rules=edited.rules, conflicts=edited.conflicts())


def placed(ask: Ask, edited: EditedRules, diagnostics: Iterable[Diagnostic]) -> list[dict[str, Any]]:
    """As the editor marks them."""
    names, found = edited.file_names(), []
    for each in diagnostics:
        data: dict[str, Any] = {"severity": each.severity, "html": ask.draw("marked", it=each)}
        if each.marks and (file := names.get((span := each.marks[0].span).source.path)):
            line = span.source.position(span.start)[0]
            data |= {"file": file, "line": line, **_range(span)}
            data["link"] = link("rules", set=edited.rules.key, file=file, line=line)
        found.append(data)
    return found


def _paragraphs(rule_set: RuleSet | None, names: dict[str, str]) -> list[Listed]:
    """In the order of their files, which is the article's. Those of a used set follow."""
    found = []
    for owner in reversed(rule_set.with_used()) if rule_set else ():
        every = [each for file in owner.files if names.get(file.source.path) for each in file.paragraphs]
        for it in (each for each in every if not each.continues and each.label):
            more = (each.span for each in every if each.continues and each.label == it.label)
            citation = it.label if owner is rule_set else f"{owner.header.name.text} {it.label}"
            found.append(Listed(citation, owner, it, [it.span, *more]))
    return found


def _choices(figure: Figure | None, written: str) -> dict[str, str]:
    """Each option's text, where the value is one of them."""
    options = figure.type.choice.as_written if figure and figure.type.choice else ("yes", "no")
    texts = {each: each if each.isidentifier() else f'"{each}"' for each in options}
    return texts | {written.strip('"'): written} if written.strip('"') in texts else {}


def _holds(names: dict[str, str], span: Span, file: str, line: int) -> bool:
    first, last = (span.source.position(each)[0] for each in (span.start, span.end))
    return names[span.source.path] == file and first <= line <= last


def _range(span: Span) -> dict[str, Any]:
    """A script counts in UTF-16."""
    ends = {"start": span.start, "end": span.end}
    return {name: len(span.source.text[:at].encode("utf-16-le", "replace")) // 2 for name, at in ends.items()}
