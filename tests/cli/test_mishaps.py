"""Every command, when it is stopped or the machine lets it down."""

import errno
import io
import itertools
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from mishaps import RENAMES, SIGNALS, UNHARMED, apart, contents, needs_fork, with_mishap

from support import HEADER, cli
from wellcited.cli import main
from wellcited.language import library
from wellcited.regression.baselines import baseline_check

pytestmark = needs_fork

FILES = {
    "rules/a.rules": f"{HEADER}paragraph 1\n  parameter share=25%\n",
    "rules/b.rules": "paragraph 2\n  counted=share * $100\nreport\n  lead counted\n",
    "rules/example/case.toml": 'criteria = ".."\n',
    **{f"cases/{name}.toml": 'criteria = "../rules"\n' for name in "abc"},
    "old.txt": "1. A share of 25% is taken of every orchard.\n2. That much is counted for lenders.\n",
    "new.txt": "1. Bees come first.\n2. A share of 25% is taken of every orchard.\n"
    "3. That much is counted for lenders.\n",
}
# With the folder that each is run in.
WRITERS = [
    (".", "run cases/a.toml --out fresh"),
    (".", "run cases/a.toml --set share=10% --out record"),
    ("record", "run inputs/a.toml --criteria rules/test --set share=10% --out ."),
    (".", "diff rules rules cases --jobs 1 --out impact"),
    (".", "book rules --out book"),
    (".", "new rules fresh"),
    (".", "criteria copy rules fresh"),
    (".", "fmt rules"),
    (".", "regress cases --accept --jobs 1"),
    (".", "source rules new.txt --against old.txt --renumber"),
]
READERS = [
    "run cases/a.toml --format json",
    "explain cases/a.toml counted",
    "verify record",
    "inspect cases/a.toml",
    "check rules",
    "test rules",
    "fmt rules --check",
    "source rules new.txt",
    "criteria",
]
EVERY = [*READERS, *(command for place, command in WRITERS if place == ".")]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    rules = folder / "rules"
    for arguments in (
        ["run", folder / "cases" / "a.toml", "--out", folder / "record"],
        ["diff", rules, rules, "--out", folder / "impact"],
        ["book", rules, "--out", folder / "book"],
    ):
        assert (outcome := cli(*arguments)).status == 0, outcome.err
    return folder


@pytest.fixture
def afresh(made, tmp_path, monkeypatch):
    def start(place="."):
        monkeypatch.chdir(tmp_path)
        shutil.rmtree(tmp_path / "work", ignore_errors=True)
        monkeypatch.chdir(shutil.copytree(made, tmp_path / "work") / place)
        return tmp_path / "work"

    return start


def state(folder):
    """A workbook holds the time of its making, and a manifest the workbook's hash."""
    return {
        name: name.endswith((".xlsx", "manifest.json")) or content
        for name, content in contents(folder).items()
    }


def process(command, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    return subprocess.run([sys.executable, "-m", "wellcited", *command.split()], timeout=120, **options)


@pytest.mark.parametrize("mishap", ["SIGTERM", "SIGKILL", "EACCES"])
@pytest.mark.parametrize(("place", "command"), WRITERS)
def test_a_job_cut_short_is_finished_by_the_next_run(afresh, place, command, mishap):
    folder = afresh(place)
    before, usual, after = state(folder), cli(*command.split()).status, state(folder)
    for step in itertools.count():
        afresh(place)
        status = with_mishap(lambda: cli(*command.split()).status, mishap, step, folder, RENAMES)
        if status == UNHARMED:
            break
        assert status == (128 + getattr(signal, mishap) if mishap in SIGNALS else 2)
        if mishap != "SIGKILL" and "regress" not in command:  # Each baseline stands alone.
            assert state(folder) in (before, after)
        if state(folder) != after:
            assert (outcome := cli(*command.split())).status == usual, outcome.err
        assert state(folder) == after
    assert step


@pytest.mark.parametrize(("place", "command"), WRITERS)
def test_a_full_disk_changes_nothing(afresh, place, command):
    def with_no_room():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))
        outcome = cli(*command.split())
        return outcome.status if "make room on the disk" in outcome.err else 0

    before = contents(folder := afresh(place))
    assert apart(with_no_room) == 2
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("writer", "reader"), [(WRITERS[2], "verify ."), (WRITERS[-1], "source rules old.txt")], ids=str
)
def test_what_a_kill_left_is_not_taken_for_a_difference(afresh, writer, reader):
    with_mishap(lambda: cli(*writer[1].split()).status, "SIGKILL", 2, afresh(writer[0]), RENAMES)
    outcome = cli(*reader.split())
    assert outcome.status == 2
    assert "run the command that was stopped again" in outcome.err


def test_a_hang_up_is_ignored_under_nohup(afresh):
    def job():
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        return cli("fmt", "rules").status

    assert with_mishap(job, "SIGHUP", 0, afresh(), RENAMES) == 0


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def flush(self):
        raise OSError(self.number, os.strerror(self.number))


@pytest.mark.parametrize(("number", "status"), [(errno.ENOSPC, 2), (errno.EPIPE, 141)])
@pytest.mark.parametrize("command", [*EVERY, "--version"])
def test_lost_output_is_no_difference_and_loses_no_file(afresh, capsys, command, number, status):
    folder = afresh()
    cli(*command.split())
    after = state(folder)
    afresh()
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr(sys, "stdout", Failing(number))
        main(command.split())
    assert ended.value.code == status
    assert ("cannot write to standard output" in capsys.readouterr().err) == (status == 2)
    assert state(folder) == after


@pytest.mark.parametrize("command", ["--help", "fmt rules --check"])
def test_python_adds_nothing_as_it_exits(afresh, tmp_path, command):
    import resource

    afresh()
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe, (tmp_path / "out.txt").open("w") as file:
        closed = process(command, stdout=pipe)
        full = process(
            command, stdout=file, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
        )
    assert (closed.returncode, closed.stderr) == (141, "")
    assert (full.returncode, full.stderr[:6], len(full.stderr.strip().splitlines())) == (2, "error:", 2)


def test_with_standard_error_closed_messages_stay_out_of_the_results(afresh):
    afresh()
    outcome = process("run nothing.toml", preexec_fn=lambda: os.close(2))
    assert (outcome.returncode, outcome.stdout) == (2, "")


def raising(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize("command", EVERY)
def test_out_of_memory(afresh, monkeypatch, command):
    before = contents(folder := afresh())
    monkeypatch.setattr(library, "read_text", raising(MemoryError))
    outcome = cli(*command.split())
    said = "error: there is not enough memory to finish [command/machine]"
    assert (outcome.status, outcome.err.splitlines()[0]) == (2, said)
    assert contents(folder) == before


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce this limit")
@pytest.mark.parametrize("megabytes", [60, 100, 180])
def test_too_little_memory_to_load_the_libraries(afresh, megabytes):
    import resource

    afresh()
    limit = (megabytes * 2**20,) * 2
    outcome = process("verify record", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, limit))
    assert outcome.returncode == 2
    assert outcome.stderr.startswith("error: there is not enough memory")


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [
        (ImportError("libarrow.so: failed to map segment from shared object"), 2, "not enough memory"),
        (RuntimeError("can't start new thread"), 2, "not enough memory"),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), 2, "not enough memory"),
        (OSError(errno.EIO, "Input/output error"), 2, "Input/output error"),
        (ImportError("DLL load failed", name="numpy"), 2, "a library is missing, or does not load: DLL"),
        (ImportError("cannot import name", name="wellcited.engine"), 4, "a fault in wellcited itself"),
        (ZeroDivisionError(), 4, "a fault in wellcited itself"),
        (EOFError(), 4, "a fault in wellcited itself"),
    ],
    ids=repr,
)
def test_no_failure_passes_for_differences(monkeypatch, error, status, said):
    monkeypatch.setattr("wellcited.language.load", raising(error))
    outcome = cli("check", "rules")
    assert outcome.status == status
    assert said in outcome.err
    assert ("Traceback" in outcome.err) == (status == 4)


@pytest.mark.skipif(sys.platform != "linux" or sys.version_info >= (3, 14), reason="workers must be forked")
class TestWorkers:
    def test_out_of_memory(self, afresh, monkeypatch):
        before = contents(folder := afresh())
        monkeypatch.setattr(baseline_check, "open_case", raising(MemoryError))
        outcome = cli("regress", "cases", "--accept", "--jobs", 2)
        assert (outcome.status, contents(folder)) == (2, before)
        assert "not enough memory" in outcome.err

    def test_no_memory_for_a_thread_of_the_pool(self, afresh, monkeypatch):
        afresh()
        no_thread = raising(RuntimeError("can't start new thread"))
        monkeypatch.setattr("multiprocessing.queues.Queue._start_thread", no_thread)
        outcome = cli("regress", "cases", "--jobs", 2)
        assert outcome.status == 2
        assert "not enough memory" in outcome.err

    @pytest.mark.parametrize("name", SIGNALS)
    def test_none_outlives_its_parent(self, afresh, monkeypatch, name):
        def stop_the_parent(file, *_):
            if Path(file).name == "b.toml":
                os.kill(os.getppid(), getattr(signal, name))
            time.sleep(60)
            os.write(writer, b"still here")
            os._exit(0)

        def job():
            signal.signal(signal.SIGINT, signal.default_int_handler)
            signal.signal(signal.SIGHUP, signal.SIG_DFL)
            return cli("regress", "cases", "--jobs", 2).status

        afresh()
        reader, writer = os.pipe()
        monkeypatch.setattr(baseline_check, "open_case", stop_the_parent)
        assert apart(job) == 128 + getattr(signal, name)
        os.close(writer)
        with os.fdopen(reader) as pipe:
            assert pipe.read() == ""
