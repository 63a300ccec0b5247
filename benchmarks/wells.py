"""Valuing wells, beside petbox-dca making only their volumes."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from wellcited.engine.runs.case_run import run_case
from wellcited.inputs.loading import open_case

from . import data
from .timing import Line, command, race, within

WELLS = 100_000
PEER_WELLS = 3_000


def valuing(scratch: Path) -> Iterator[Line]:
    case_file = data.write_issuer(scratch / "large", WELLS)
    whole = command("run", case_file)
    program, case = open_case(case_file)
    peer, in_process, process = race(_petbox(), lambda: run_case(program, case), whole)
    peer *= WELLS / PEER_WELLS
    beside = f"petbox-dca, {WELLS / peer:,.0f} wells/s"
    faster = peer / in_process
    yield Line(
        "Valuing 100,000 wells, in process",
        f"{in_process:.2f} s",
        beside,
        f"{faster:.0f}x faster",
        "40x",
        faster >= 40,
    )
    memory = whole.megabytes()
    faster, ours = peer / process, f"{process:.2f} s, {memory:.0f} MB"
    met = faster >= 40 and memory < 600
    yield Line("`run` on them, CSV to ratings", ours, beside, f"{faster:.0f}x faster", "40x, 600 MB", met)

    million = command("run", data.write_issuer(scratch / "million", 10 * WELLS))
    small, large = race(whole, million, rounds=3)
    memory = million.megabytes()
    ours, met = (
        f"{large:.1f} s, {memory:,.0f} MB",
        large <= 11 * small and memory < 2500,
    )
    yield Line(
        "`run` on 1,000,000 wells",
        ours,
        f"100,000, {small:.2f} s",
        f"{large / small:.1f}x",
        "11x, 2,500 MB",
        met,
    )


def detail(scratch: Path) -> Iterator[Line]:
    """What a case pays for saying more about its wells."""
    medium, large = data.write_issuer(scratch / "medium", 10_000), data.write_issuer(scratch / "large", WELLS)
    flat, changing = (data.on_general_deck(large, years) for years in (0, 30))
    for work, case, beside, plain, most in (
        ("1,000 judgments on 10,000 wells", data.with_judgments(medium, 1_000), "none", medium, 1.5),
        ("100,000 wells on a deck that changes for 30 years", changing, "a flat deck", flat, 1.8),
        (
            "100,000 wells, each with two more segments and a reversion",
            data.engineered(large, WELLS),
            "plain wells",
            large,
            3,
        ),
    ):
        ours, theirs = race(command("run", case), command("run", plain), rounds=3)
        yield within(f"`run` with {work}", ours, beside, theirs, most)


def _petbox() -> Callable[[], None]:
    """Differences of `cum`, which is the faster of its two ways to monthly volumes."""
    from petbox import dca

    wells = data.wells(PEER_WELLS)
    days = np.arange(601) * dca.DAYS_PER_MONTH
    curves = [
        curve
        for product in ("oil", "gas")
        for curve in zip(
            *(
                wells[name].tolist()
                for name in (f"{product}_rate", f"{product}_decline", f"{product}_b", "terminal_decline")
            ),
            strict=True,
        )
    ]

    def volumes() -> None:
        for curve in curves:
            np.diff(dca.MH(*curve).cum(days))

    return volumes
