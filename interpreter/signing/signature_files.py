"""Signatures in a folder, one file for each signer: `NAME.KEY.sig`.

OpenSSH's format holds a key and no name. So the name is the signer's own word, until a file of allowed
signers gives one for that key.
"""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from ..diagnostics import Code, refusal
from ..frozen import frozen
from ..storage import is_in_bounds, save_file
from . import openssh
from .openssh import AllowedSigners

MAX_SIGNATURES = 100
MAX_BYTES = 1_000_000
_NAME = r"[\w@.+ '-]"
_FILE = re.compile(rf"(?P<name>\w{_NAME}*?)(\.[A-Za-z0-9]{{8}})?(\.sha256)?\.sig")


@frozen
class Signature:
    """`key` is the fingerprint of the key that made it, if it is sound. `allowed_as` is the checked name."""

    file: Path
    key: str | None
    allowed_as: str | None = None
    is_checked: bool = True

    @property
    def claimed_name(self) -> str:
        found = _FILE.fullmatch(unicodedata.normalize("NFC", self.file.name))
        return found["name"] if found else self.file.stem

    @property
    def is_broken(self) -> bool:
        return self.is_checked and not self.key

    @property
    def signer(self) -> str:
        """Who signed, in words that claim no more than has been checked."""
        if self.allowed_as:
            return f"{self.allowed_as}, an allowed signer (key {self.key})"
        claimed = f'the unchecked name "{self.claimed_name}"'
        return f"key {self.key}, under {claimed}" if self.key else f"someone under {claimed}"

    def to_dict(self) -> dict[str, str | None]:
        return {"claimed_name": self.claimed_name, "key": self.key, "allowed_as": self.allowed_as}


def with_lf(content: bytes) -> bytes:
    """What is signed has these line ends, so that a signature outlasts git's `autocrlf`."""
    return content.replace(b"\r\n", b"\n")


def is_signature(name: str) -> bool:
    return bool(_FILE.fullmatch(unicodedata.normalize("NFC", name)))


def signature_paths(folder: Path) -> list[Path]:
    """Links are not followed, since the folder may have come from anyone."""
    paths = [] if folder.is_symlink() else [it for it in folder.glob("*.sig") if is_signature(it.name)]
    if len(paths) > MAX_SIGNATURES:
        message = f"{folder} holds {len(paths):,} signatures, and the limit is {MAX_SIGNATURES}"
        raise refusal(Code.SIGNATURE, message, cure="move out those that are no longer needed")
    return sorted(paths, key=lambda path: unicodedata.normalize("NFC", path.name))


def read_small(path: Path) -> bytes:
    """Empty for what is missing, or could be neither a signature nor a list of files."""
    try:
        is_own = is_in_bounds(path) and path.is_file() and not path.is_symlink()
        is_sound = is_own and path.stat().st_size <= MAX_BYTES
        return with_lf(path.read_bytes()) if is_sound else b""
    except OSError as error:
        cure = "check that you may read it"
        raise refusal(Code.SIGNATURE, f"cannot read {path}: {error.strerror}", cure=cure) from None


def read_signatures(
    folder: Path, namespace: str, message_of: Callable[[Path], bytes], signers: AllowedSigners | None = None
) -> list[Signature]:
    """Without ssh-keygen they come unchecked, unless `signers` asks for them to be checked."""
    found = []
    for path in signature_paths(folder):
        signed = message_of(path), read_small(path), namespace
        try:
            key = openssh.signing_key(*signed)
        except openssh.NoOpenSsh:
            if signers:
                raise
            found.append(Signature(path, None, is_checked=False))
        else:
            allowed_as = openssh.allowed_as(*signed, signers) if key and signers else None
            found.append(Signature(path, key, allowed_as))
    return found


def write_signature(
    folder: Path, namespace: str, message: bytes, key: Path, name: str | None, *, keep_message: bool = False
) -> Signature:
    """It replaces only the same key's signature under the same name."""
    signature = openssh.sign(message, key, namespace)
    if not (fingerprint := openssh.signing_key(message, signature, namespace)):
        cure = "use an ed25519, ECDSA or RSA key"
        raise refusal(Code.SIGNATURE, f"ssh-keygen does not accept what it signed with {key}", cure=cure)
    name = unicodedata.normalize("NFC", name or openssh.comment_of(key))
    name = re.sub(r"^\W+", "", "-".join(re.findall(f"{_NAME}+", name)))[:50].strip(". ") or "unnamed"
    stem = f"{name}.{re.sub('[^A-Za-z0-9]', '', fingerprint.partition(':')[2])[:8]}"
    path = folder / f"{stem}{'.sha256' * keep_message}.sig"
    if linked := [each for each in (folder, path, path.with_suffix("")) if each.is_symlink()]:
        raise refusal(Code.OUTPUT, f"{linked[0]} is a link to somewhere else", cure="remove the link")
    if keep_message:
        save_file(path.with_suffix(""), message)
    save_file(path, signature)
    return Signature(path, fingerprint)
