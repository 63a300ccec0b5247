"""OpenSSH's `ssh-keygen`, which does all the cryptography and reads the allowed signers."""

import codecs
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..diagnostics import Code, InputError, fault, refusal
from ..frozen import frozen

MAX_SIGNERS_BYTES = 5_000_000

_PROGRAM = "ssh-keygen.exe" if os.name == "nt" else "ssh-keygen"
_PRINCIPALS = re.compile(r'^[ \t]*(?:"([^"\n]+)"|([^#\s]\S*))', re.MULTILINE)
_BARE_KEY = re.compile(r"^[ \t]*(?:(?:sk-)?(?:ssh|ecdsa)-\S+ AAAA|-----BEGIN )", re.MULTILINE)


class NoOpenSsh(InputError):
    def __init__(self, problem: str) -> None:
        cure = "install OpenSSH 8.2 or later: the package openssh-client, or on Windows, OpenSSH Client"
        super().__init__(fault(Code.SIGNATURE, f"signatures need ssh-keygen, {problem}", cure=cure))


@frozen
class AllowedSigners:
    path: Path
    text: str


def read_signers(path: Path) -> AllowedSigners:
    """Takes the encodings that Notepad and PowerShell save, which ssh-keygen itself does not."""
    cure = "give a file with a line for each signer: NAME ssh-ed25519 AAAA..."
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_SIGNERS_BYTES + 1)
    except OSError as error:
        raise refusal(Code.SIGNATURE, f"cannot read {path}: {error.strerror}", cure=cure) from None
    if len(raw) > MAX_SIGNERS_BYTES:
        raise refusal(Code.SIGNATURE, f"{path} has more than {MAX_SIGNERS_BYTES:,} bytes", cure=cure)
    is_wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = raw.decode("utf-16" if is_wide else "utf-8-sig", "replace").replace("\r\n", "\n")
    if found := _BARE_KEY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise refusal(Code.SIGNATURE, "this is a key with no name in front", f"{path}:{line}", cure=cure)
    return AllowedSigners(path, text)


def sign(message: bytes, key: Path, namespace: str) -> bytes:
    """On a terminal, ssh-keygen asks for the key's passphrase itself."""
    if not os.path.isfile(key):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        cure = "name your private SSH key, or make one with `ssh-keygen -t ed25519`"
        raise refusal(Code.SIGNATURE, f"there is no key {key}", cure=cure)
    with _files(message=message) as folder:
        done = _run("-Y", "sign", "-q", "-n", namespace, "-f", key, folder / "message", given=None)
        if done.returncode:
            said = _text(done.stderr).strip().rpartition("\n")[2].strip()
            cure = (
                "name a private key that only you may read; "
                "if it has a passphrase, sign at a terminal, or first give it to ssh-add"
            )
            raise refusal(Code.SIGNATURE, f"ssh-keygen cannot sign with {key}: {said}", cure=cure)
        return (folder / "message.sig").read_bytes()


def comment_of(key: Path) -> str:
    """Empty where the key has none."""
    found = re.match(r"\d+ \S+ (.*) \(\S+\)", _text(_run("-l", "-f", key).stdout))
    return found[1] if found and found[1] != "no comment" else ""


def signing_key(message: bytes, signature: bytes, namespace: str) -> str | None:
    """The fingerprint of the key that signed this very message for this purpose, if any did."""
    with _files(signature=signature) as folder:
        done = _run("-Y", "check-novalidate", "-n", namespace, "-s", folder / "signature", given=message)
    found = re.search(r" key (SHA256:\S+)", _text(done.stdout))
    return found[1] if found and not done.returncode else None


def allowed_as(message: bytes, signature: bytes, namespace: str, signers: AllowedSigners) -> str | None:
    """The name under which the signers' file allows the signature's key, for this purpose and today."""
    with _files(signature=signature, signers=signers.text.encode()) as folder:
        files: list[str | Path] = ["-f", folder / "signers", "-s", folder / "signature"]
        names = _text(_run("-Y", "find-principals", *files).stdout).splitlines()
        # That gives only the key's first line, which may allow it for another purpose.
        lines = _PRINCIPALS.findall(signers.text) if names else []
        names += [name for quoted, bare in lines for name in (quoted or bare).split(",")]
        for name in dict.fromkeys(each for each in names if each and "\0" not in each):
            if not _run("-Y", "verify", "-n", namespace, "-I", name, *files, given=message).returncode:
                return name
    return None


def _run(*arguments: str | Path, given: bytes | None = b"") -> subprocess.CompletedProcess[bytes]:
    """With nothing `given`, it may read from the terminal."""
    # Windows would look in the working folder first, which may be a record from anyone.
    folders = (Path(each) for each in os.get_exec_path() if Path(each).is_absolute())
    if not (program := next(filter(None, (shutil.which(str(it / _PROGRAM)) for it in folders)), None)):
        raise NoOpenSsh("which is not installed")
    try:
        given = b"" if given is None and not os.isatty(0) else given
        done = subprocess.run([program, *arguments], input=given, capture_output=True, check=False)
    except OSError as error:
        raise NoOpenSsh(f"which cannot be run: {error.strerror}") from None
    if done.returncode and re.search(rb"(?m)^usage: ssh-keygen|^Unsupported operation for -Y", done.stderr):
        raise NoOpenSsh("and the one installed is too old")
    return done


@contextmanager
def _files(**contents: bytes) -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(prefix="wellcited-") as folder:
            for name, content in contents.items():
                Path(folder, name).write_bytes(content)
            yield Path(folder)
    except OSError as error:
        cure = "make room in the temporary folder, or set TMPDIR to another"
        raise refusal(Code.OUTPUT, f"cannot write a temporary file: {error.strerror}", cure=cure) from None


def _text(output: bytes) -> str:
    return output.decode(errors="replace")
