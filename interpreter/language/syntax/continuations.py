"""Puts what stands under `paragraph N continued` in the paragraph that it continues."""

from collections.abc import Sequence
from dataclasses import replace

from ...diagnostics import Code, Diagnostic, fault, suggest
from .tree import ANYTHING, Paragraph, RuleFile


def with_continuations_joined(files: Sequence[RuleFile]) -> list[RuleFile]:
    begun = {it.label: it for file in files for it in file.paragraphs if not it.continues}
    unread = {word for file in files for word in file.unread}
    joined = []
    for file in files:
        continuations = [it for it in file.paragraphs if it.continues]
        faults = (_fault(it, begun) for it in continuations if unread.isdisjoint(("paragraph", ANYTHING)))
        declarations = (
            replace(it, paragraph=begun.get(it.paragraph.label, it.paragraph))
            if it.paragraph and it.paragraph.continues
            else it
            for it in file.declarations
        )
        errors = (*file.errors, *filter(None, faults))
        joined.append(
            replace(file, declarations=tuple(declarations), errors=errors) if continuations else file
        )
    return joined


def _fault(it: Paragraph, begun: dict[str, Paragraph]) -> Diagnostic | None:
    first = begun.get(it.label)
    if not first:
        problem = f"there is no paragraph {it.label} to continue"
        cure = suggest(it.label, begun, "correct the label, or take `continued` off")
    elif first.status:
        problem, cure = f"a {first.status} paragraph holds no rules", f"take `{first.status}` off it"
    elif it.title not in ("", it.label, first.title) or it.aliases or it.summary:
        problem = "a paragraph has its title, its other labels and its summary where it begins"
        cure = f"move them to {first.heading_span}; a note for this part can be a # comment"
    else:
        return None
    return fault(Code.MISPLACED, problem, it.heading_span, cure=cure, paragraph=first or it)
