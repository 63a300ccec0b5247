"""A running workbench, and a small made-up lending policy that was not written for it."""

import contextlib
import http.client
import json
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

POLICY = """\
# The credit committee owns this file.
criteria stock-lending "Lending against stock"
  edition 2024-01-01

choice Kind: finished, raw
scale Grade: good, fair, poor

fact audited: yes/no
  | Whether an auditor has counted the stock.

table item
  id: text
  kind: Kind
  cost: USD, at least $0

table loan
  id: text
  owed: USD, above $0

paragraph 1 "Advance"
  | We lend a share of the cost of finished goods, and less on raw materials.

  parameter finished_advance = 60%
    at most 100%
  judgment raw_advance = 30%

  item.value: USD = item.cost * (if item.kind is finished then finished_advance else raw_advance)

  example "finished goods"
    given item.kind = finished, item.cost = $1000
    expect item.value = $600

paragraph 2 "Cover"
  | Stock that no auditor has counted is halved.

  parameter unaudited_share = 50%

  base: USD = (sum of item.value) * (if audited then 100% else unaudited_share)
  loan.cover: percent = base / (sum of loan.owed)

paragraph 3 "Grade"
  | Full cover is good.

  loan.grade: Grade = by loan.cover
    below 80%: poor
    from 80%: fair
    from 100%: good

report
  lead base "Borrowing base"
  lead loan.cover, loan.grade
"""

ARTICLE = """\
1. The bank advances 60% of the cost of finished goods, and generally 30% of the cost of raw materials.

2. Where no auditor has counted the stock during the year, only 50% of that advance is allowed.

3. A loan whose cover is 100% or more is graded good, one from 80% is graded fair, and any other is poor.
"""

# $1,000 x 60% + $1,000 x 30% = $900, which is just what is owed.
CASE = """\
# From the March visit.
criteria = "../policy"
name = "Mill"
audited = true  # by the usual firm
item = "stock.csv"

[[loan]]
id = "overdraft"
owed = "$900"
"""


def lender(root):
    """Writes the policy, and one borrower."""
    files = {
        "policy/policy.rules": POLICY,
        "mill/case.toml": CASE,
        "mill/stock.csv": "id,kind,cost\nflour,finished,1000\nwheat,raw,1000\n",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, "utf-8", newline="\n")
    return root


@dataclass
class Bench:
    root: Path
    address: str

    def open(self, method, path, body=None, **headers):
        """Gives the connection. `path` follows the token, unless it begins with a slash."""
        parts = urlsplit(self.address)
        connection = http.client.HTTPConnection(parts.netloc, timeout=120)
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, path if path.startswith("/") else parts.path + path, body, named)
        return connection

    def send(self, *request, **headers):
        with contextlib.closing(self.open(*request, **headers)) as connection:
            response = connection.getresponse()
            return response.status, response.read().decode()

    def do(self, name, /, **values):
        return json.loads(self.send("POST", f"do/{name}", json.dumps(values))[1].splitlines()[-1])


@contextlib.contextmanager
def running(root):
    """As a user starts it, and stops it. A traceback in its terminal is a failure."""
    command = [sys.executable, "-m", "wellcited", "workbench", str(root), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield Bench(root, next(line.strip() for line in process.stdout if "http://" in line))
        finally:
            process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
            said = process.communicate(timeout=60)[1]
            assert "Traceback" not in said and "Warning" not in said, said
