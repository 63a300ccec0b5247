"""An approval is a signed list of the hashes of a rule set's files, and those of the sets that it uses."""

import hashlib
import unicodedata
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path, PurePosixPath

from ..diagnostics import listing
from ..frozen import frozen
from ..language.program import RuleSet, portable_files, portable_folders
from .openssh import AllowedSigners
from .signature_files import Signature, read_signatures, read_small, signature_paths, write_signature

APPROVALS = "approvals"
NAMESPACE = "wellcited-rules"


class Status(StrEnum):
    HOLDS = "holds"
    VOID = "void"
    UNCHECKED = "unchecked"


@frozen
class Approval:
    """`edits` say how the rules differ from those that were signed."""

    rule_set: RuleSet
    signature: Signature
    edits: tuple[str, ...]

    @property
    def status(self) -> Status:
        if self.edits or self.signature.is_broken:
            return Status.VOID
        return Status.HOLDS if self.signature.key else Status.UNCHECKED

    @property
    def holds(self) -> bool:
        return self.status is Status.HOLDS

    @property
    def heading(self) -> str:
        return "Approved" if self.holds else f"Approval {self.status}"

    def __str__(self) -> str:
        name, signature = self.rule_set.header.name.text, self.signature
        if signature.is_broken:
            return f"{APPROVALS}/{signature.file.name} of {name} is not a signature of its list of files."
        if self.edits:
            edits = listing(list(self.edits), most=4)
            return f"{name} was approved by {signature.signer}, but an edit has voided that: {edits}."
        if not signature.key:
            return f"{name} has a signature by {signature.signer}, which needs ssh-keygen to be checked."
        return f"{name} is as it was signed by {signature.signer}."

    def to_dict(self) -> dict[str, object]:
        about = {"criteria": self.rule_set.header.name.text, "status": self.status.value}
        return {**about, **self.signature.to_dict(), "edits": list(self.edits)}


def approve(rule_set: RuleSet, folder: Path, key: Path, name: str | None) -> Signature:
    """The list is in the form that `sha256sum -c` reads."""
    lines = "".join(f"{digest}  {path}\n" for path, digest in _hashes(rule_set).items())
    message = lines.encode(errors="backslashreplace")
    return write_signature(folder / APPROVALS, NAMESPACE, message, key, name, keep_message=True)


def approvals_of(rule_set: RuleSet, signers: AllowedSigners | None = None) -> list[Approval]:
    """Its own first, and then those of the sets that it uses."""
    return [it for each in reversed(rule_set.with_used()) for it in _own_approvals(each, signers)]


def approval_files(rule_set: RuleSet) -> Iterator[tuple[PurePosixPath, bytes]]:
    """To go beside `portable_files`. A copy has the same text, so an approval of it stands or falls alike."""
    for place, each in portable_folders(rule_set):
        for signature in signature_paths(each.folder / APPROVALS) if each.folder else ():
            for path in (signature.with_suffix(""), signature):
                yield place / APPROVALS / path.name, read_small(path)


def _own_approvals(rule_set: RuleSet, signers: AllowedSigners | None) -> Iterator[Approval]:
    lists: dict[Path, bytes] = {}

    def list_for(signature: Path) -> bytes:
        return lists.setdefault(signature, read_small(signature.with_suffix("")))

    if rule_set.folder:
        for signature in read_signatures(rule_set.folder / APPROVALS, NAMESPACE, list_for, signers):
            edits = () if signature.is_broken else _edits(lists[signature.file], _hashes(rule_set))
            yield Approval(rule_set, signature, tuple(edits))


def _hashes(rule_set: RuleSet) -> dict[str, str]:
    """Of the text as it was loaded, in UTF-8 with plain line ends, however it is saved."""
    files = ((unicodedata.normalize("NFC", str(path)), text) for path, text in portable_files(rule_set))
    return {path: hashlib.sha256(text).hexdigest() for path, text in sorted(files)}


def _edits(signed: bytes, now: dict[str, str]) -> Iterator[str]:
    lines = (line.partition("  ") for line in signed.decode(errors="replace").split("\n") if line)
    then = {path: digest for digest, _, path in lines}
    for path in sorted({*then, *now}):
        if then.get(path) != now.get(path):
            fate = "been added" if path not in then else "been removed" if path not in now else "changed"
            yield f"{path} has {fate}"
