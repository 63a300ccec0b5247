"""A hash of what a rule set means: what it works out, what it reports, and which paragraphs it cites."""

import hashlib
from collections.abc import Iterator
from functools import partial
from pathlib import PurePath

from ...storage import cached
from .. import syntax
from ..program import RuleSet
from .normal_form import computes, normal_form


def fingerprint(rule_set: RuleSet) -> str:
    """Of the sets that it uses too. Its own name and edition are no part of it."""

    def hashed() -> bytes:
        return hashlib.sha256("\n".join(sorted(set(_statements(rule_set)))).encode()).hexdigest().encode()

    header = rule_set.header
    texts = (f"{len(each.files)} {file.source.text}" for each in rule_set.with_used() for file in each.files)
    # A copy and its original are often run in turn, and must not push each other out of the cache.
    place = rule_set.folder.name == header.edition if rule_set.folder else None
    return cached(
        f"fingerprint of {header.name.text}@{header.edition} {place}", "\0".join(texts), hashed
    ).decode()


def _statements(rule_set: RuleSet) -> Iterator[str]:
    for each in rule_set.with_used():
        owner = "" if each is rule_set else each.header.name.text
        for file in each.files:
            # Kept file by file, so that after an edit only that one is gone through.
            name = f"statements of {each.header.name.text} {bool(owner)} {PurePath(file.source.path).name}"
            kept = cached(name, file.source.text, partial(_statements_in, file, owner))
            yield from kept.decode().splitlines()


def _statements_in(file: syntax.RuleFile, owner: str) -> bytes:
    """A line each. A used rule set has an `owner`."""
    found = []
    for it in file.declarations:
        if computes(it):
            # A table may be written again in a paragraph, only to add columns to it.
            label = it.paragraph.label if it.paragraph and not isinstance(it, syntax.Table) else None
            found.append(normal_form((owner, label, it.name, it)))
        elif not owner and isinstance(it, syntax.Show):
            found.append(normal_form(("reported", it.name)))
    return "\n".join(found).encode()
