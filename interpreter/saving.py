"""Writes files and folders whole or not at all."""

import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .language.diagnostics import Diagnostic, InputError


def save_file(path: Path, content: bytes) -> None:
    path = path.resolve()
    draft = _beside(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from None


@contextmanager
def saving_folder(folder: Path, is_ours: Callable[[Path], bool] = lambda _: False) -> Iterator[Path]:
    """Gives an empty draft to fill, which then takes the place of `folder`.

    A folder that holds anything is replaced only if `is_ours` says so.
    """
    target = folder.resolve()
    draft, old = _beside(target), _beside(target)
    try:
        if target.exists() and not (target.is_dir() and (not any(target.iterdir()) or is_ours(target))):
            cure = "name a new or empty folder"
            raise InputError(Diagnostic(f"{folder} already holds something else", cure=cure))
        draft.mkdir(parents=True)
        yield draft
        if target.is_dir() and target.samefile(Path.cwd()):
            # A shell that stands in the folder would be left in one that no longer exists.
            old.mkdir()
            for source, destination in ((target, old), (draft, target)):
                for entry in list(source.iterdir()):
                    entry.rename(destination / entry.name)
            return
        try:
            if target.exists():
                target.rename(old)
            draft.rename(target)
        finally:
            if old.exists() and not target.exists():
                old.rename(target)
    except OSError as error:
        raise _cannot_write(folder, error) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        shutil.rmtree(old, ignore_errors=True)


def _beside(path: Path) -> Path:
    return path.parent / f".{path.name[:50]}.{uuid.uuid4().hex[:8]}.draft"


def _cannot_write(path: Path, error: OSError) -> InputError:
    cure = "close any program that has it open, and check that you may write there"
    return InputError(Diagnostic(f"cannot write {path}: {error.strerror or error}", cure=cure))
