"""Signatures on records and on rules. OpenSSH makes and checks them all.

1. `openssh`: the calls to `ssh-keygen`.
2. `signature_files`: signatures as they are kept in a folder, and what each proves.
3. `approvals`: a signed list of a rule set's files, held against the rules as they were loaded.
"""

from .approvals import APPROVALS, Approval, approval_files, approvals_of, approve
from .openssh import AllowedSigners, read_signers
from .signature_files import Signature, is_signature, read_signatures, with_lf, write_signature

__all__ = [
    "APPROVALS",
    "AllowedSigners",
    "Approval",
    "Signature",
    "approval_files",
    "approvals_of",
    "approve",
    "is_signature",
    "read_signatures",
    "read_signers",
    "with_lf",
    "write_signature",
]
