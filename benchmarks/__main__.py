"""Prints the results as a Markdown table. Arguments, if any, name the benchmarks to run."""

import compileall
import os
import platform
import sys
import tempfile
from dataclasses import astuple
from importlib.metadata import version
from pathlib import Path

import wellcited

from .commands import diff, start_up, trail
from .exclusions import exclusions
from .wells import detail, valuing
from .workbench import workbench

BENCHMARKS = {each.__name__: each for each in (valuing, detail, exclusions, start_up, trail, diff, workbench)}


def main(names: list[str]) -> None:
    if not set(names) <= BENCHMARKS.keys():
        sys.exit(f"the benchmarks are {', '.join(BENCHMARKS)}")
    # pip compiles what it installs, and the peers are timed so. An editable install is not compiled.
    compileall.compile_dir(Path(wellcited.__file__).parent, quiet=1)
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "petbox-dca", "openfisca-core", "zen-engine")
    )
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}\n")
    print("| Work | wellcited | Beside | Ratio | Target | |\n|---|---|---|---|---|---|")
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as scratch:
            for line in BENCHMARKS[name](Path(scratch)):
                verdict = {True: "met", False: "**missed**", None: ""}[line.met]
                print("|", " | ".join([*astuple(line)[:-1], verdict]), "|", flush=True)


main(sys.argv[1:])
