"""Whether a release shipped these rules. Each corrected reading of an edition is a new revision of it."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from ...frozen import frozen
from ...storage import cached
from .. import library
from ..program import RuleSet
from .fingerprints import fingerprint

RELEASED = "revisions.toml"

_SHORT = 12


@frozen
class Identity:
    """`modified` rules claim a shipped name and edition, and mean something that no release shipped.

    They have no `revision`, and nor have rules under a name or an edition of their own.
    """

    name: str
    edition: str
    fingerprint: str
    revision: int | None = None
    modified: bool = False
    uses: tuple["Identity", ...] = ()

    def __str__(self) -> str:
        return f"{self.name}@{self.edition}"

    @property
    def mark(self) -> str:
        """What tells these rules from others of the same edition."""
        standing = f"revision {self.revision}, " if self.revision else "modified, " * self.modified
        return f"{standing}fingerprint {self.fingerprint[:_SHORT]}"

    @property
    def described(self) -> str:
        return f"{self.mark}; uses {', '.join(map(str, self.uses))}" if self.uses else self.mark

    @property
    def modifications(self) -> list[str]:
        """A sentence for each of the rule sets that is not what it claims to be."""
        return [
            f"these rules call themselves {each}, but differ in meaning from that edition as shipped"
            for each in (self, *self.uses)
            if each.modified
        ]

    def to_dict(self) -> dict[str, Any]:
        uses = [
            {"name": it.name, "edition": it.edition} | ({"modified": True} if it.modified else {})
            for it in self.uses
        ]
        return vars(self) | {"uses": uses}


def identify(rule_set: RuleSet) -> Identity:
    name, edition, own = rule_set.header.name.text, rule_set.header.edition, fingerprint(rule_set)
    used = sorted(rule_set.with_used()[:-1], key=lambda each: each.header.name.text)
    uses = tuple(dict.fromkeys(map(identify, used)))
    folder = library.shipped().get(name, {}).get(edition)
    if not folder:
        return Identity(name, edition, own, uses=uses)
    known = [each["fingerprint"] for each in _released().get(f"{name}@{edition}", [])]
    if own not in known:
        known.append(own if is_shipped(rule_set) else _as_shipped(folder))
    revision = known.index(own) + 1 if own in known else None
    return Identity(name, edition, own, revision, revision is None, uses)


def is_shipped(rule_set: RuleSet) -> bool:
    """Whether all of it was read from this installation's own folders."""
    folders = [folder for editions in library.shipped().values() for folder in editions.values()]
    return all(each.folder in folders for each in rule_set.with_used())


def released_with_text(name: str, edition: str, digest: str) -> Identity | None:
    """For the first release's baselines, which know their rules only by a hash of the text."""
    for revision, each in enumerate(_released().get(f"{name}@{edition}", []), 1):
        if each.get("text") == digest:
            return Identity(name, edition, each["fingerprint"], revision)
    return None


@cache
def _released() -> dict[str, list[dict[str, str]]]:
    return tomllib.loads((library.shipped_root() / RELEASED).read_text("utf-8"))


@cache
def _as_shipped(folder: Path) -> str:
    """Kept between runs, so that to run a copy is not to read the original too."""
    files = ((path, path.stat()) for path in sorted(library.shipped_root().glob("*/*/*.rules")))
    state = "\n".join(f"{path} {about.st_size} {about.st_mtime_ns}" for path, about in files)
    return cached(
        f"fingerprint of {folder}", state, lambda: fingerprint(library.read_rule_set(folder)).encode()
    ).decode()
