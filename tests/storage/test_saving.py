import itertools
import json
import os
import shutil
import signal

import pytest
from mishaps import RENAMES, SIGNALS, UNHARMED, contents, needs_fork, with_mishap

from wellcited import InputError
from wellcited.cli.ending import status_of
from wellcited.storage import holds_only
from wellcited.storage.saving import (
    refuse_unfinished,
    restore_files,
    restore_folder,
    save_file,
    save_files,
    saving_folder,
)

OLD = {"a.rules": b"old a", "b.rules": b"old b", "c.RULES": b"old c"}
NEW = {"a.rules": b"new a", "b.rules": b"new b", "c.RULES": b"new c"}


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def test_an_interrupted_folder_leaves_the_old_one_whole(tmp_path):
    save_file(tmp_path / "out" / "old", b"")
    with pytest.raises(KeyboardInterrupt), saving_folder(tmp_path / "out", lambda _: True) as draft:
        (draft / "new").touch()
        raise KeyboardInterrupt
    assert names(tmp_path) == ["out", "out/old"]


@pytest.mark.parametrize("standing_in_it", [False, True])
def test_only_a_folder_of_ours_is_replaced(tmp_path, monkeypatch, standing_in_it):
    save_file(tmp_path / "out" / "old", b"")
    monkeypatch.chdir(tmp_path / "out" if standing_in_it else tmp_path)
    with pytest.raises(InputError, match="already holds"), saving_folder(tmp_path / "out"):
        pass
    with saving_folder(tmp_path / "out", lambda folder: (folder / "old").exists()) as draft:
        (draft / "new").touch()
    assert names(tmp_path) == ["out", "out/new"]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    save_file(tmp_path / "file", b"")
    with pytest.raises(InputError, match="cannot write"):
        save_file(tmp_path / "file" / "inner", b"")


def fill(folder, files):
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder


def replace_folder(folder):
    with saving_folder(folder, lambda _: True) as draft:
        fill(draft, NEW)


def replace_from_within(folder):
    os.chdir(folder)
    replace_folder(folder)


def replace_files(folder):
    save_files(folder, {folder / name: content for name, content in NEW.items()})


def killed(save, folder, step):
    job = lambda: status_of(lambda: save(fill(folder, OLD)))  # noqa: E731
    assert with_mishap(job, "SIGKILL", step, folder.parent, RENAMES) == 128 + signal.SIGKILL
    return folder


@needs_fork
@pytest.mark.slow
@pytest.mark.parametrize("mishap", [*SIGNALS, "ENOSPC", "EACCES"])
@pytest.mark.parametrize(
    ("save", "restore"),
    [(replace_folder, restore_folder), (replace_from_within, restore_folder), (replace_files, restore_files)],
)
def test_a_mishap_at_any_step_leaves_all_old_or_all_new(tmp_path, save, restore, mishap):
    for step in itertools.count():
        folder = fill(tmp_path / "out", OLD)
        status = with_mishap(lambda at=folder: status_of(lambda: save(at)), mishap, step, tmp_path)
        if status == UNHARMED:
            break
        if mishap in SIGNALS:
            assert status == 128 + getattr(signal, mishap)
        else:
            assert (status, contents(folder, hidden=False)) in ((2, OLD), (0, NEW))
        if mishap == "SIGKILL" and contents(folder, hidden=False) not in (OLD, NEW):
            with pytest.raises(InputError, match="was stopped"):
                refuse_unfinished(folder)
        if mishap in ("SIGKILL", "ENOSPC", "EACCES"):
            restore(folder)
        assert contents(folder) in (OLD, NEW)
        assert list(tmp_path.iterdir()) == [folder]
        shutil.rmtree(folder)
    assert step > 8
    assert contents(folder) == NEW


@needs_fork
def test_an_edit_made_after_a_kill_is_not_undone(tmp_path):
    folder = killed(replace_files, tmp_path / "out", 3)
    (folder / "b.rules").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"b\.rules changed again since(.|\n)*it had changed a\.rules"):
        restore_files(folder)
    assert contents(folder, hidden=False) == {"a.rules": b"new a", "b.rules": b"mine", "c.RULES": b"old c"}


@needs_fork
def test_a_file_saved_after_a_kill_is_not_written_over(tmp_path):
    folder = killed(replace_from_within, tmp_path / "out", 2)
    (folder / "a.rules").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"a\.rules is in the way"):
        restore_folder(folder)
    assert {b"mine", *OLD.values()} <= set(contents(tmp_path).values())


@pytest.mark.parametrize("name", ["../mine.txt", "link.rules", "gone.rules"])
def test_a_note_of_unfinished_work_leads_only_to_rule_files(tmp_path, name):
    folder = fill(fill(tmp_path, {"mine.txt": b"mine"}) / "out", OLD)
    (folder / "link.rules").symlink_to(tmp_path / "mine.txt")
    (folder / ".wellcited-unfinished.json").write_text(json.dumps({name: ["00", b"mine".hex()]}))
    with pytest.raises(InputError, match="cannot be read"):
        restore_files(folder)
    assert (tmp_path / "mine.txt").read_bytes() == b"mine"


def test_a_second_writer_leaves_the_first_alone(tmp_path):
    with saving_folder(tmp_path / "out") as draft:
        fill(draft, OLD)
        with pytest.raises(InputError, match="another run of wellcited is writing it"):
            replace_folder(tmp_path / "out")
    assert contents(tmp_path / "out") == OLD


def test_a_file_saved_while_the_draft_is_written_is_not_lost(tmp_path):
    with pytest.raises(InputError, match="already holds"), saving_folder(tmp_path / "out"):
        fill(tmp_path / "out", OLD)
    assert contents(tmp_path / "out") == OLD


@needs_fork
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        save_file(pipe, b"results")
        assert reader.read() == b"results"
    assert pipe.is_fifo()


def test_what_an_open_workbook_leaves_is_not_a_users_file(tmp_path):
    for name in ("impact.xlsx", "~$impact.xlsx", "desktop.ini", ".DS_Store"):
        (tmp_path / name).touch()
    assert holds_only(tmp_path, "impact.xlsx")
    (tmp_path / "notes.txt").touch()
    assert not holds_only(tmp_path, "impact.xlsx")
