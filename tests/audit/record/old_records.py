"""Small cases for the first release to record: those that later versions correct, and honest oddities.

`records/0.1.0.tar.xz` was written once, by running this file with that release and pyarrow 17 installed.
"""

import sys
import tarfile
import tempfile
from contextlib import nullcontext
from pathlib import Path, PurePath
from unittest import mock

ARCHIVE = Path(__file__).parent / "records" / "0.1.0.tar.xz"
HEAD = 'criteria probe "Probe"\n  edition 1\n'
ROWS = '[[firm]]\nid = "A"\nage = 4\n[[firm]]\nid = "B"\nage = 5\n[[firm]]\nid = "C"\nage = 6\n'
FIRMS = "table firm\n  id: text\n  age: months\n"


def probe(body, top="", case="", **files):
    lines = "".join(f"  {line}\n" for line in body.splitlines())
    return {"rules/a.rules": f'{HEAD}{top}paragraph 1 "Probe"\n{lines}', "case.toml": case, **files}


CASES = {
    "days": probe("due = 2030-01-01 + 487 days"),
    "rounding": probe("moved = ($30 billion rounded down to $0.01) - $30 billion"),
    "equality": probe("is_same = $90000000000.01 is $90 billion"),
    "cancelling": probe("left = ($9000000000.30 - $9 billion) * 1000000"),
    "held": probe(
        "parameter rate = 4\nhalf = rate / 2\nspread = rate * half\n"
        "low = spread with rate = 1\nheld = low with half = 2",
        "report\n  lead spread, held\n",
    ),
    "join": probe(
        "firm.next: months = firm.age + 1 month\n"
        "firm.fee: USD = sum of tariff.fee where tariff.age is firm.next",
        f"{FIRMS}table tariff\n  age: months, key\n  fee: USD\n",
        f"{ROWS}[[tariff]]\nage = 6\nfee = 7\n",
    ),
    "share": probe("fact marks: number\nscore = 30% * marks", case="marks = 8\n"),
    "year": probe(
        "fact first: year\nfact gap: number\nmiddle: year = first + gap", case="first = 2030\ngap = 0.25\n"
    ),
    "notch": probe(
        "fact grade: Grade\nmoved = grade + 0.5 notches", 'scale Grade: "X", "Y", "Z"\n', 'grade = "Y"\n'
    ),
    "itself": probe("firm.older = count of firm where firm.age > firm.age", FIRMS, ROWS),
    "edition": probe(
        "twice = fee * 2",
        "use base@1\n",
        **{"rules/base/b.rules": 'criteria base "Base"\n  edition 2\nparagraph 1 "Fee"\n  fee = $3\n'},
    ),
    "none": probe(
        "parameter on = 1\nrule blank\n  when on > 0\n  cap: USD = none\n"
        "rule given\n  when on > 0\n  cap = limit",
        "fact limit: USD\nreport\n  lead cap\n",
    ),
    "accents": probe(
        'firm.twice = firm.age * 2\nwarn firm.young when firm.age < 5 months\n  say "it is young"',
        FIRMS,
        'firm = "firms.csv"\n',
        **{"firms.csv": "id,age\nCa\xf1ada,4\nCr\xe9py,5\n"},
    ),
    "windows": probe(
        'parameter size = 3\nwarn big when size > 2\n  say "it is big"\nrule usual\n  firm.mark = 1',
        FIRMS,
        ROWS,
        **{
            "rules/B.rules": 'paragraph 2 "More"\n  warn large when size > 1\n    say "it is large"\n'
            "  rule old overrides usual\n    when firm.age > 4 months\n    firm.mark = 2\n"
        },
    ),
}


def sorting_as_windows():
    return mock.patch.object(PurePath, "__lt__", lambda left, right: str(left).lower() < str(right).lower())


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f'criteria = "rules"\n{text}' if name == "case.toml" else text, "utf-8")
    return folder / "case.toml"


if __name__ == "__main__":
    import wellcited

    if wellcited.__version__ != "0.1.0":
        sys.exit("Only the first release can write these records.")
    with tempfile.TemporaryDirectory() as work, tarfile.open(ARCHIVE, "w:xz") as archive:
        for name, files in CASES.items():
            with sorting_as_windows() if name == "windows" else nullcontext():
                wellcited.run(write_files(Path(work, name), files)).save(Path(work, name, "record"))
            anonymous = {"uid": 0, "gid": 0, "uname": "", "gname": "", "mtime": 0, "deep": False}
            archive.add(Path(work, name, "record"), name, filter=lambda it, to=anonymous: it.replace(**to))
