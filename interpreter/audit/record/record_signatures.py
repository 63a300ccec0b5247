"""A record is signed by its manifest, which holds the hash of everything else."""

from pathlib import Path

from ...signing import AllowedSigners, Signature, read_signatures, with_lf, write_signature
from ..manifest import SIGNATURES, Manifest

NAMESPACE = "wellcited-record"


def signatures_on(folder: Path, manifest: Manifest, signers: AllowedSigners | None) -> list[Signature]:
    return read_signatures(folder / SIGNATURES, NAMESPACE, lambda _: with_lf(manifest.as_read), signers)


def sign_record(folder: Path, manifest: Manifest, key: Path, name: str | None) -> Signature:
    """Signs the very bytes that were read and verified, whatever is on disk by now."""
    return write_signature(folder / SIGNATURES, NAMESPACE, with_lf(manifest.as_read), key, name)
