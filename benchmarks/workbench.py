"""How soon the workbench follows an edit, beside `diff` from the command line."""

import itertools
import json
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from . import data
from .timing import Line, command, race, within

FILE, CAP = "4-exclusions.rules", "pud_share_limit = 25%"


class Page:
    """Asks what the rules screen asks after an edit. `seconds` are from the edit to each answer."""

    def __init__(self, address: str, text: str) -> None:
        self.address, self.text, self.caps = urlsplit(address), text, itertools.count(10)
        self.seconds: dict[str, list[float]] = {"errors": [], "portfolio": []}

    def ask(self, name: str, **values: str) -> Any:
        connection = HTTPConnection(self.address.netloc)
        connection.request("POST", f"{self.address.path}do/{name}", json.dumps({"set": "./draft", **values}))
        reply = json.loads(connection.getresponse().read().splitlines()[-1])
        assert "problem" not in reply, reply
        return reply

    def change_the_cap(self) -> None:
        """Each time to a new value, so that no answer can be remembered."""
        start, edited = time.perf_counter(), self.text.replace(CAP, f"pud_share_limit = {next(self.caps)}%")

        def timed(name: str) -> Any:
            reply = self.ask(name)
            self.seconds[name].append(time.perf_counter() - start)
            return reply

        self.ask("type", file=FILE, was=self.text, text=edited, typist="benchmark")
        with ThreadPoolExecutor() as asking:
            errors, ratings = (asking.submit(timed, name) for name in self.seconds)
            self.ask("examples")
            assert errors.result()["problems"] == []
            assert "Ratings move in" in ratings.result()["html"]


def workbench(scratch: Path) -> Iterator[Line]:
    desk, capped = scratch / "desk", scratch / "capped"
    for seed in range(100):
        data.write_issuer(desk / "portfolio" / f"issuer-{seed}", 1_000, seed)
    for rules in (desk / "draft", capped):
        command("criteria", "copy", "sp-ep-recovery", rules)()
    text = (capped / FILE).read_text("utf-8")
    (capped / FILE).write_text(text.replace(CAP, "pud_share_limit = 15%"), "utf-8")

    serving = [sys.executable, "-m", "wellcited", "workbench", str(desk), "--no-browser"]
    with subprocess.Popen(serving, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            page = Page(next(line.strip() for line in server.stdout or () if "http://" in line), text)
            cold = command("diff", "sp-ep-recovery", capped, desk / "portfolio", statuses=(1,))
            diff, _ = race(cold, page.change_the_cap, rounds=3)
        finally:
            server.send_signal(signal.SIGINT)
    errors, ratings = (statistics.median(each[1:]) for each in page.seconds.values())
    yield within(
        "The workbench's ratings for those issuers, after an edit", ratings, "a cold `diff`", diff, 0.2
    )
    yield within("Its errors, after that edit", errors, "its ratings", ratings, 1)
