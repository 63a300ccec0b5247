import pytest

from wellcited import InputError
from wellcited.saving import save_file, saving_folder


def names(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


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
