"""Writes files and folders whole or not at all.

All is first written in a hidden workplace beside its target, and then renamed into place. The workplace
always has the same name, so the next run finds what a killed one left, and finishes or undoes it.
"""

import errno
import json
import os
import shutil
import stat
import sys
import time
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..diagnostics import Code, Diagnostic, InputError, WellcitedError, fault, listing, refusal
from .confinement import refuse_out_of_bounds
from .signals import undisturbed

# In a workplace: the draft; what it replaces, while that is being moved out; and the same once all is out.
_NEW, _OLD, _REPLACED = "new", "old", "replaced"
_LOCK = "lock"

# Stands in a folder while several of its rule files are changed together, and holds each before and after.
_JOURNAL = ".wellcited-unfinished.json"

# How the names begin that file browsers and open workbooks leave in a folder.
_LITTER = ".DS_Store", "Thumbs.db", "desktop.ini", "._", "~$", ".~lock."

# What Windows says of a file that is open (access denied, sharing violation), and the seconds between tries.
_IN_USE = 5, 32
_PATIENCE = 0.02, 0.1, 0.4, 1.0


def save_file(path: Path, content: bytes) -> None:
    with _explaining(path), _drafted(path, content) as put_in_place:
        put_in_place()


def save_files(folder: Path, contents: Mapping[Path, bytes]) -> None:
    """Changes all of these rule files in a folder, or none. Call `restore_files` before reading them."""
    with _explaining(folder), ExitStack() as drafts:
        steps = {}
        for path, content in contents.items():
            with _explaining(path):
                steps[path] = drafts.enter_context(_drafted(path, content))
        journal = {path.name: [path.read_bytes().hex(), content.hex()] for path, content in contents.items()}
        with undisturbed():
            try:
                save_file(folder / _JOURNAL, json.dumps(journal).encode())
                for path, put_in_place in steps.items():
                    with _explaining(path):
                        put_in_place()
                (folder / _JOURNAL).unlink()
            finally:
                drafts.close()
                restore_files(folder)


def restore_files(folder: Path) -> None:
    """Undoes a `save_files` that did not finish, unless one of the files has been edited since."""
    journal = folder / _JOURNAL
    with _explaining(folder):
        # The note may have come with the folder from anyone, so it can lead to nothing but a rule file.
        named = (path for path in folder.glob("*") if path.suffix.lower() == ".rules")
        files = {path.name: path for path in named if _real(path).suffix.lower() == ".rules"}
        for path in (journal, *files.values()):
            refuse_out_of_bounds(path, to_write=True)
            _clear_abandoned(_real(path))
    if not os.path.lexists(journal):
        return
    try:
        versions = {
            files[name]: (bytes.fromhex(before), bytes.fromhex(after))
            for name, (before, after) in json.loads(journal.read_bytes()).items()
        }
        now = {path: path.read_bytes() for path in versions}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        cure = f"restore the files from your own copy, and delete {journal}"
        raise _half_changed(folder, "one of them, or its note of them, cannot be read", cure) from None
    changed = [path for path, (before, _) in versions.items() if now[path] != before]
    if edited := [path.name for path in changed if now[path] != versions[path][1]]:
        done = listing([path.name for path in changed if path.name not in edited]) or "no other"
        cure = f"it had changed {done}; put the files right by hand, and delete {journal}"
        raise _half_changed(folder, f"{listing(edited)} changed again since", cure)
    try:
        for path in changed:
            save_file(path, versions[path][0])
    except InputError as error:
        cure = "once they can be written, run the command again"
        first = _half_changed(folder, "they could not be put back", cure)
        raise InputError(*first.diagnostics, *error.diagnostics) from None
    with _explaining(journal):
        journal.unlink()


@contextmanager
def saving_folder(folder: Path, is_ours: Callable[[Path], bool] = lambda _: False) -> Iterator[Path]:
    """Gives an empty draft to fill, which then takes the place of `folder`.

    A folder that holds anything is replaced only if `is_ours` says so.
    """

    def refuse_to_lose() -> None:
        if target.exists() and not (target.is_dir() and (not any(target.iterdir()) or is_ours(target))):
            cure = "name a new or empty folder"
            raise refusal(Code.OUTPUT, f"{folder} already holds something else", cure=cure)

    with _explaining(folder):
        refuse_out_of_bounds(folder, to_write=True)
        target = _real(folder)
        restore_folder(folder)
        refuse_to_lose()
        with _workplace(target) as work:
            (work / _NEW).mkdir()
            yield work / _NEW
            refuse_to_lose()  # Someone may have saved a file there meanwhile.
            with undisturbed():
                _rename_all(_moves(work, target))


def holds_only(folder: Path, *names: str) -> bool:
    """A folder to which someone has added a file of their own is no longer ours to replace."""
    entries = [entry for entry in folder.iterdir() if not entry.name.startswith(_LITTER)]
    return all(entry.name in names and entry.is_file() for entry in entries)


def holds_exactly(folder: Path, *names: str) -> bool:
    return holds_only(folder, *names) and all((folder / name).exists() for name in names)


def restore_folder(folder: Path) -> None:
    """Finishes or undoes a `saving_folder` that was killed."""
    with _explaining(folder):
        _clear_abandoned(_real(folder))


def refuse_unfinished(folder: Path) -> None:
    """For those who only read: raises InputError if a kill has left the folder part old and part new."""
    cure = "run the command that was stopped again, which first puts it right"
    if os.path.lexists(folder / _JOURNAL):
        raise _half_changed(folder, "they do not agree with each other", cure)
    with suppress(OSError):
        if parts := _displaced(_workplace_of(_real(folder))):
            message = f"{folder} was being replaced when wellcited was stopped, and the rest is in {parts}"
            raise refusal(Code.OUTPUT, message, cure=cure)


@contextmanager
def _drafted(path: Path, content: bytes) -> Iterator[Callable[[], object]]:
    """Gives the step that puts the content in place, which needs no more room on the disk."""
    refuse_out_of_bounds(path, to_write=True)
    if path.exists() and not path.is_file():  # A pipe or a device is written to, and never replaced.
        yield lambda: path.write_bytes(content)
        return
    target = _real(path)
    _clear_abandoned(target)
    with _workplace(target) as work:
        (work / _NEW).write_bytes(content)
        if target.exists():
            shutil.copymode(target, work / _NEW)
        yield lambda: _patiently((work / _NEW).replace, target)


def _moves(work: Path, target: Path) -> list[tuple[Path, Path]]:
    new, old, replaced = work / _NEW, work / _OLD, work / _REPLACED
    if not target.exists():
        return [(new, target)]
    if not target.samefile(os.curdir):
        return [(target, old), (old, replaced), (new, target)]
    # A shell that stands in the folder would be left in one that no longer exists.
    old.mkdir()
    return [*_entry_by_entry(target, old), (old, replaced), *_entry_by_entry(new, target)]


def _entry_by_entry(source: Path, destination: Path) -> list[tuple[Path, Path]]:
    return [(entry, destination / entry.name) for entry in sorted(source.iterdir())]


def _rename_all(moves: list[tuple[Path, Path]]) -> None:
    """If one fails, as it does on Windows for a file that is open, the others are taken back."""
    try:
        for source, destination in moves:
            _patiently(source.rename, destination)
    except BaseException:
        for source, destination in reversed(moves):
            if os.path.lexists(destination) and not os.path.lexists(source):
                _patiently(destination.rename, source)
        raise


def _patiently(move: Callable[[Path], Path], destination: Path) -> Path:
    """On Windows, a virus scanner or an indexer holds each new file for a moment."""
    for seconds in _PATIENCE:
        try:
            return move(destination)
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
        time.sleep(seconds)
    return move(destination)


def _displaced(work: Path) -> Path | None:
    """What must go to the target to make it whole: the old until all of that was out, and then the new."""
    parts = work / (_NEW if (work / _REPLACED).exists() else _OLD)
    return parts if parts.is_dir() and not parts.is_symlink() and any(parts.iterdir()) else None


def _clear(work: Path, target: Path) -> None:
    """Removes a workplace, but never while it holds part of the target."""
    if parts := _displaced(work):
        try:
            target.mkdir(exist_ok=True)
            for source, destination in _entry_by_entry(parts, target):
                if os.path.lexists(destination):
                    raise FileExistsError(errno.EEXIST, f"{destination} is in the way")
                _patiently(source.rename, destination)
        except OSError as error:
            message = f"{target} was left half replaced, and cannot be made whole: {error.strerror}"
            cure = f"the rest is in {parts}; move it back, or mend the cause and run the command again"
            raise refusal(Code.OUTPUT, message, cure=cure) from None
    _remove(work)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():  # Windows does not delete a file that is read-only.
        with suppress(OSError):
            for path in folder.rglob("*"):
                if not path.is_symlink():
                    path.chmod(stat.S_IRWXU)
        shutil.rmtree(folder, ignore_errors=True)


def _clear_abandoned(target: Path) -> None:
    work = _workplace_of(target)
    if work.is_dir() and not work.is_symlink():
        _lock(work).close()
        _clear(work, target)


@contextmanager
def _workplace(target: Path) -> Iterator[Path]:
    work, leaving = _workplace_of(target), ExitStack()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with undisturbed():
            try:
                work.mkdir()
            except FileExistsError:
                raise OSError(errno.EEXIST, f"{work} is in the way") from None
            leaving.callback(_clear, work, target)
            leaving.enter_context(_lock(work))
        yield work
    finally:
        with undisturbed():
            leaving.close()


def _lock(work: Path) -> BinaryIO:
    """Held until it is closed or its process ends, which tells a workplace in use from one abandoned."""
    in_use = BlockingIOError(errno.EAGAIN, "another run of wellcited is writing it")
    if sys.platform == "win32":
        try:
            (work / _LOCK).unlink(missing_ok=True)  # Windows does not delete a file that is open.
        except PermissionError:
            raise in_use from None
        return (work / _LOCK).open("ab")
    import fcntl

    file = (work / _LOCK).open("ab")
    with suppress(OSError):  # Some network drives have no locks.
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.close()
    if file.closed:
        raise in_use
    return file


def _workplace_of(target: Path) -> Path:
    return target.parent / f".{target.name[:50]}.{zlib.crc32(os.fsencode(target.name)):08x}.draft"


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # Path.resolve raises RuntimeError on a loop of links.


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(cannot_write(str(path), error)) from None


def cannot_write(what: str, error: OSError) -> Diagnostic:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cure = "make room on the disk, and run it again"
    else:
        cure = "close any program that has it open, and check that you may write there"
    return fault(Code.OUTPUT, f"cannot write {what}: {error.strerror or error}", cure=cure)


def _half_changed(folder: Path, state: str, cure: str) -> WellcitedError:
    message = f"wellcited was stopped when it had changed only some files in {folder}, and {state}"
    return refusal(Code.OUTPUT, message, cure=cure)
