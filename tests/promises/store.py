"""Stores what a user of this commit would have, for later versions to be tested against.

Run it once for a release, in `tests/`: `python -m promises.store NAME`. What it wrote is never made again.
"""

import json
import shutil
import sys
import tarfile
import tempfile
from contextlib import chdir
from pathlib import Path

from support import CASES, ROOT, cli
from wellcited.language import library

from .surface import surface

WELLS = """\
id,category,working_interest,net_revenue_interest,oil_rate,oil_decline,oil_b,fixed_cost,capex,start_date
North,PDP,1,0.8,9000,0.25,0,7.5,,
South,PUD,1,0.8,12000,0.4,0,90000,9000000,2027-01-01
"""
LINKED = """criteria = "sp-ep-recovery"
name = "Made-up Oil"
valuation_date = 2026-10-01
issuer_rating = "CCC"
sec_equivalent_disclosure = true
current_wti = "$37/bbl"
current_henry_hub = "$2.20/mmbtu"
decline_basis = "secant"
general_deck = "deck/case.toml"
property = "wells.csv"

[[instrument]]
id = "RBL"
kind = "rbl"
ranking = "first_lien"
principal = "$110 million"
coupon = "7.5%"
commitment = "$250 million"

[[judgment]]
name = "discount_rate"
value = "12%"
because = "Enforcing liens here is slow."
"""


def done(*arguments):
    outcome = cli(*arguments)
    assert outcome.status == 0, outcome.err
    return outcome


def write_stored():
    shutil.copytree(ROOT / "examples" / "portfolio", "cases")
    shutil.copytree(CASES, "cases", dirs_exist_ok=True, ignore=shutil.ignore_patterns("expected.json"))
    for name, editions in library.shipped().items():
        for edition in (f"{name}@{each}" for each in editions):
            done("criteria", "copy", edition, f"rules/{edition}")
            shutil.rmtree(f"rules/{edition}/example")
            done("new", edition, f"cases/{edition}")
    for wells in Path("cases").glob("sp-ep-recovery@*/wells.csv"):
        rows = wells.read_text().splitlines(keepends=True)
        judged = [row for row in rows if row.startswith(("Mesquite 1H", "Mesquite 2H"))]
        wells.write_text("".join(dict.fromkeys([*rows[::20], *judged])))
    for case in Path("cases").glob("*/case.toml"):
        case.with_name("result.json").write_text(done("run", case, "--format", "json").out)
    done("regress", "cases", "--accept")

    done("new", "sp-price-deck", "linked/deck")
    Path("linked/case.toml").write_text(LINKED)
    Path("linked/wells.csv").write_text(WELLS)
    done("run", "linked/case.toml", "--set", "pud_share_limit=20%", "--out", "record")


def anonymous(entry):
    return entry.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


if __name__ == "__main__":
    release = Path(__file__).resolve().parent / "releases" / sys.argv[1]
    release.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as stored, tempfile.TemporaryDirectory() as scratch, chdir(stored):
        write_stored()
        with tarfile.open(release / "stored.tar.xz", "w:xz") as archive:
            archive.add(".", filter=anonymous)
        found = surface(Path(stored), Path(scratch))
    (release / "surface.json").write_text(f"{json.dumps(found, indent=1)}\n")
