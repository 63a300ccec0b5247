"""Carries the labels in a folder of rules from one printing of its article to the next."""

import codecs
import hashlib
import re
from pathlib import Path

from ...diagnostics import Code, RuleError, Source, fault, listing, refusal
from ...frozen import frozen
from ...language import library, syntax
from ...language.checker import check
from ...language.program import Program
from ...storage import save_files
from ..matching import FORMER, cited_passages, covering_labels, declared_in, is_addition, written_label
from ..text import Article, gist, words
from .printings import PassageFate, Reprint, is_relabelled

# Labels and aliases cannot always show whether a renumbering was done, so a comment records it.
_STAMP = "# Paragraph labels follow printing 1-{}. Keep this line: it stops a second renumbering."
_ANY_STAMP = re.compile(r"^# Paragraph labels follow printing .*", re.MULTILINE)

_Edit = tuple[int, int, str]


@frozen
class Relabelling:
    """`is_set_aside` where the paragraph is deleted, and gives up its number to another."""

    old: str
    new: str
    is_set_aside: bool = False


def rules_to_review(program: Program, comparison: Reprint) -> dict[PassageFate, list[str]]:
    """What the rules declare in each passage, whether or not they have been renumbered yet."""
    is_done = _follows_new(program, comparison)
    covering = covering_labels(program, comparison.new if is_done else comparison.old)
    labels = [each.label for each in program.rule_set.paragraphs]
    found = {}
    for entry in comparison.entries:
        passage = entry.new if is_done else entry.old
        label = covering.get(passage.label, "") if passage else ""
        if is_done and entry.old and not entry.new:
            former = (each for each in labels if each.partition(":")[0] == FORMER + entry.old.label)
            label = next(former, "" if entry.old.label in covering.values() else entry.old.label)
        found[entry] = declared_in(program, label)
    return found


def renumber(program: Program, comparison: Reprint) -> list[Relabelling]:
    """Saves every file that changes, or none. Rules that follow the new printing already are left alone."""
    folder = program.rule_set.folder
    paths = library.rule_paths(folder) if folder else []
    if not folder or any(path.resolve().is_relative_to(library.shipped_root().resolve()) for path in paths):
        cure = f"copy them with `wellcited criteria copy {program.name} FOLDER`, and renumber the copy"
        raise refusal(Code.USAGE, "the shipped rules cannot be renumbered", cure=cure)
    plan = {} if _follows_new(program, comparison) else _plan(program, comparison)
    if not plan:
        return []
    drafts = {}
    for path, file in zip(paths, program.rule_set.files, strict=True):
        edits = [_heading(each, plan[each.label]) for each in file.paragraphs if each.label in plan]
        edits += [_stamp(file.source, comparison.new)] if program.rule_set.header in file.declarations else []
        if edits:
            drafts[path] = _edited(path, file.source, edits)
    _check_loads(folder, {path.resolve(): text for path, (text, _) in drafts.items()})
    save_files(folder, {path: content for path, (_, content) in drafts.items()})
    return list(plan.values())


def _follows_new(program: Program, comparison: Reprint) -> bool:
    stamps = [_STAMP.format(_fingerprint(each)) for each in (comparison.old, comparison.new)]
    is_old, is_new = (stamp in program.rule_set.header.span.source.text for stamp in stamps)
    if is_old or is_new:
        return not is_old
    return bool(_strays(program, comparison.old)) and not _strays(program, comparison.new)


def _fingerprint(article: Article) -> str:
    """Of the labels and how each passage begins: the same for one printing in any format."""
    openings = [(each.label, gist(words(each.text[:200]))[:60]) for each in article.passages]
    return hashlib.sha256(repr(openings).encode()).hexdigest()[:12]


def _strays(program: Program, article: Article) -> list[str]:
    """The labels in the rules that the article does not have."""
    cited = cited_passages(program, article)
    others = (each for each in program.rule_set.paragraphs if each.label not in cited)
    kept = (each for each in others if each.status != "deleted" and not each.label.startswith(FORMER))
    return [each.label for each in kept if not is_addition(each, article)]


def _plan(program: Program, comparison: Reprint) -> dict[str, Relabelling]:
    if strays := _strays(program, comparison.old):
        raise refusal(
            Code.ARTICLE,
            (
                f"the rules do not follow {comparison.old.name}, which has no paragraph "
                + listing(list(map(written_label, strays)), "or", most=5)
            ),
            cure="give --against the printing that the rules follow now, or correct those labels first",
        )
    cited = cited_passages(program, comparison.old)
    successors = {entry.old: entry.new for entry in comparison.entries if entry.old}
    taken = {passage.label for passage in comparison.new.passages}
    used = {paragraph.label for paragraph in program.rule_set.paragraphs}
    plan = {}
    for paragraph in program.rule_set.paragraphs:
        label, was = paragraph.label, cited.get(paragraph.label)
        now = successors[was] if was else None
        if was and now:
            if is_relabelled(was, now) and now.label != label:
                plan[label] = Relabelling(label, now.label)
        elif label in taken:
            former = FORMER + label + (f": {paragraph.title}" if paragraph.title not in ("", label) else "")
            while former in used:
                former += ", again"
            plan[label] = Relabelling(label, former, is_set_aside=True)
    return plan


def _heading(paragraph: syntax.Paragraph, change: Relabelling) -> _Edit:
    label, written = written_label(change.new), paragraph.heading_span.text
    kept = (
        [] if change.is_set_aside or paragraph.continues else dict.fromkeys([*paragraph.aliases, change.old])
    )
    aliases = [
        f'"{each}"' if f'"{each}"' in written else written_label(each) for each in kept if each != change.new
    ]
    parts = [
        written[: paragraph.label_span.start - paragraph.heading_span.start].partition('"')[0] + label,
        f'"{paragraph.title}"' if paragraph.title and label == change.new and not paragraph.continues else "",
        f"also cited as {', '.join(aliases)}" if aliases else "",
        paragraph.status,
    ]
    return paragraph.heading_span.start, paragraph.heading_span.end, " ".join(filter(None, parts))


def _stamp(source: Source, article: Article) -> _Edit:
    stamp, earlier = _STAMP.format(_fingerprint(article)), _ANY_STAMP.search(source.text)
    return (*earlier.span(), stamp) if earlier else (0, 0, f"{stamp}\n")


def _edited(path: Path, source: Source, edits: list[_Edit]) -> tuple[str, bytes]:
    """A file's new text, and its new bytes, with the same encoding and line ends."""
    raw = path.read_bytes()
    mark, encoding = _encoding(raw)
    text = raw.removeprefix(mark).decode(encoding)
    line_ends = list(re.finditer("\r\n|\r|\n", text))
    starts = [0, *(each.end() for each in line_ends)]
    for start, end, new in sorted(edits, reverse=True):
        first, last = (starts[line - 1] + column - 1 for line, column in map(source.position, (start, end)))
        text = text[:first] + new.replace("\n", line_ends[0][0]) + text[last:]
    try:
        return re.sub("\r\n?", "\n", text), mark + text.encode(encoding)
    except UnicodeEncodeError:
        raise refusal(
            Code.OUTPUT, f"{path} is in an encoding that cannot hold a new heading", cure="save it in UTF-8"
        ) from None


def _encoding(raw: bytes) -> tuple[bytes, str]:
    marked = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be", codecs.BOM_UTF8: "utf-8"}
    mark = next(filter(raw.startswith, marked), b"")
    return mark, marked.get(mark) or ("utf-8" if raw.decode(errors="replace").encode() == raw else "cp1252")


def _check_loads(folder: Path, texts: dict[Path, str]) -> None:
    try:
        check(library.read_rule_set(folder, texts))
    except RuleError as error:
        cure = "change the labels below by hand, and try again"
        first = fault(Code.ARTICLE, "the renumbered rules would not load, so no file was changed", cure=cure)
        raise RuleError(first, *error.diagnostics) from None
