"""Whole commands, each beside the least that it could cost."""

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path

from . import data
from .timing import Line, Process, command, race, within

# Five changes that come after the cash flows.
CHANGES = {
    "pud_share_limit = 25%": "pud_share_limit = 20%",
    "rbl_advance_limit = 85%": "rbl_advance_limit = 80%",
    "administrative_share = 5%": "administrative_share = 7%",
    "prepetition_interest = 6 months": "prepetition_interest = 9 months",
    "is one of probable, possible": "is one of possible",
}


def start_up(scratch: Path) -> Iterator[Line]:
    """On a copy of the rules that is edited before each round: its largest file, or every file."""
    case, rules = data.write_issuer(scratch / "small", 40), scratch / "edited"
    command("criteria", "copy", "sp-ep-recovery", rules)()
    files = sorted(rules.rglob("*.rules"), key=lambda path: -path.stat().st_size)
    edits = itertools.count()

    def after_editing(edited: list[Path], process: Process) -> Callable[[], None]:
        def contender() -> None:
            for path in edited:
                path.write_text(f"# Edit {next(edits)}\n{path.read_text('utf-8')}", "utf-8")
            process()

        return contender

    run, check = command("run", case, "--criteria", rules), command("check", rules)
    contenders = {
        "`run` on 40 wells, one rule file edited": after_editing(files[:1], run),
        "`run` on 40 wells, every rule file edited": after_editing(files, run),
        "`check`, one rule file edited": after_editing(files[:1], check),
        "`check`, every rule file edited": after_editing(files, check),
    }
    floor, *times = race(Process(["-c", "import numpy, lark, pydantic"]), *contenders.values(), rounds=11)
    for work, took in zip(contenders, times, strict=True):
        yield within(work, took, "importing numpy, lark and pydantic", floor, 4)


def trail(scratch: Path) -> Iterator[Line]:
    command("new", "sp-ep-recovery", scratch / "example")()
    for name, case, most in (
        ("the example", scratch / "example" / "case.toml", 3.5),
        ("10,000 wells", data.write_issuer(scratch / "medium", 10_000), 3),
        ("100,000 wells", data.write_issuer(scratch / "large", 100_000), 6),
    ):
        audit = command("run", case, "--out", scratch / "trail")
        plain, audited = race(command("run", case), audit, rounds=3)
        yield within(f"`run --out` on {name}", audited, "`run`", plain, most)
    memory = audit.megabytes()
    yield Line("Its peak memory", f"{memory:.0f} MB", "", "", "600 MB", memory < 600)

    cases = (data.write_long_rules(scratch / f"rules-{count}", count) for count in (500, 5_000))
    short, long = race(*(command("run", case, "--out", scratch / "trail") for case in cases), rounds=3)
    yield within("`run --out` on 5,000 rules", long, "500 rules", short, 11)


def diff(scratch: Path) -> Iterator[Line]:
    portfolio, rules = scratch / "portfolio", scratch / "republished"
    for seed in range(100):
        data.write_issuer(portfolio / f"issuer-{seed}", 1_000, seed)
    command("criteria", "copy", "sp-ep-recovery", rules)()
    for old, new in CHANGES.items():
        path = min(path for path in rules.rglob("*.rules") if old in path.read_text("utf-8"))
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")

    once = Process(["-m", "benchmarks.run_all", portfolio])
    comparing = command("diff", "sp-ep-recovery", rules, portfolio, statuses=(1,))
    plain, warned, compared = race(once, command("run", portfolio), comparing, rounds=3)
    work = "`diff` on 100 issuers of 1,000 wells, five changes"
    yield within(work, compared, "one run of them all", plain, 1.5)
    yield Line(
        work, f"{compared:.2f} s", f"`run` on their folder, {warned:.2f} s", f"{compared / warned:.2f}x"
    )
