"""Runs every case of a portfolio once, on all cores: what `diff` is held against."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from wellcited.engine.evaluator.shared import Shared
from wellcited.engine.runs.case_run import run_case
from wellcited.inputs.loading import open_case
from wellcited.language.library import load

PROGRAM = load("sp-ep-recovery")


def run_one(case: Path) -> None:
    run_case(*open_case(case, PROGRAM), shared=Shared(threads=1))


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        list(pool.map(run_one, sorted(Path(sys.argv[1]).glob("*/case.toml"))))
