"""Tells a failure of a library from damage to the file that it was reading."""

from .codes import Code
from .errors import WellcitedError, refusal

REINSTALL = "install wellcited again in a new environment (python -m venv), which gets libraries that agree"

# These say nothing about any file.
_NOT_OF_THE_FILE = (WellcitedError, ImportError, MemoryError, KeyboardInterrupt, SystemExit)
# How a changed interface or a missing feature shows. Damage can show so too, so neither is asserted.
_OF_THE_CODE = (AttributeError, NameError, NotImplementedError, TypeError)


def blame(error: BaseException, file: object, damage: WellcitedError) -> BaseException:
    """What to raise when reading a file ended in `error`. It is `damage` only if the file is at fault."""
    if isinstance(error, _NOT_OF_THE_FILE):
        return error
    if not isinstance(error, _OF_THE_CODE):
        return damage
    message = f"the reader failed on this file, which may be sound ({type(error).__name__}: {error!s:.200})"
    cure = f"if other files like it are read, {damage.diagnostics[0].cure}. If none is, {REINSTALL}"
    return refusal(Code.MACHINE, message, file, cure=cure)
