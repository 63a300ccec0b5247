"""What the server refuses, and that hanging up stops its work."""

import json
import re
from urllib.parse import urlsplit

import pytest

from bench import CASE, POLICY, lender, running
from support import cli
from wellcited.articles.text import MAX_ARTICLE_BYTES
from wellcited.inputs import MAX_FILE_BYTES


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    """Beside its folder stands another, called `outside`, with the same files."""
    home = tmp_path_factory.mktemp("guards").resolve()
    lender(home / "outside")
    with running(lender(home / "desk")) as started:
        yield started


def test_it_needs_its_token_its_host_and_its_origin(bench):
    address = urlsplit(bench.address)
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{24}/", bench.address)
    assert bench.send("GET", "cases", Origin=f"http://{address.netloc}")[0] == 200
    for path in ("/", "/cases", "/assets/base.css", f"{address.path[:-2]}/cases"):
        assert bench.send("GET", path)[0] == 403
    for header in (
        {"Host": f"other.invalid:{address.port}"},
        {"Origin": "http://other.invalid"},
        {"Origin": "null"},
    ):
        assert bench.send("GET", "cases", **header)[0] == 403
        assert bench.send("POST", "do/copy_example", '{"sample": "price-deck"}', **header)[0] == 403
    assert not (bench.root / "price-deck").exists()


def test_an_address_alone_changes_nothing(bench):
    assert bench.send("GET", "copy_example?sample=price-deck")[0] == 404
    assert bench.send("GET", "do/copy_example?sample=price-deck")[0] == 405
    assert bench.send("POST", "do/copy_example", "[1")[0] == 400


def test_a_request_cannot_name_what_is_outside(bench):
    outside = bench.root.parent / "outside"
    (outside / "report.html").write_text("theirs")
    for case in ("../outside/mill/case.toml", str(outside / "mill/case.toml")):
        assert "leads outside" in bench.do("save_text", case=case, text="", version="")["problem"]
    assert "March visit" not in bench.send("GET", "text?case=../outside/mill/case.toml")[1]
    assert bench.send("GET", "report?file=../outside/report.html")[0] == 404
    assert bench.send("GET", "assets/..%2F..%2Fpyproject.toml")[0] == 404
    for rules, file in (
        ("./../outside/policy", "policy.rules"),
        ("./policy", "../../outside/policy/policy.rules"),
    ):
        assert (
            "leads outside"
            in bench.do("type", set=rules, file=file, was=POLICY, text="", typist=file)["problem"]
        )
    assert (outside / "mill/case.toml").read_text() == CASE


def test_a_case_or_a_link_cannot_lead_outside(bench):
    (bench.root / "mill/other.toml").write_text(CASE.replace("stock.csv", "../../outside/mill/stock.csv"))
    assert "leads outside" in bench.do("run", case="mill/other.toml")["html"]
    assert "flour" not in bench.do("sheets", case="mill/other.toml")["html"]
    try:
        (bench.root / "cases").symlink_to(bench.root.parent / "outside")
    except OSError:
        pytest.skip("links cannot be made here")
    assert "cases/mill" not in bench.send("GET", "cases")[1]
    assert "leads outside" in bench.do("start_case", set="./policy", **{"from": "nothing"})["problem"]


@pytest.mark.parametrize(("kind", "limit"), [("table", MAX_FILE_BYTES), ("article", MAX_ARTICLE_BYTES)])
def test_an_upload_past_the_readers_limit_is_refused_unread(bench, kind, limit):
    assert json.loads(bench.send("POST", f"upload?name=a.txt&kind={kind}&size={limit}")[1]) == {}
    told = bench.send("POST", f"upload?name=a.txt&kind={kind}", Content_Length=str(limit + 1))[1]
    assert f"larger than the limit of {limit:,} bytes" in told


def test_an_upload_keeps_only_its_own_name(bench):
    reply = json.loads(bench.send("POST", "upload?name=../../up.csv&kind=table", "a")[1])
    assert list(bench.root.parent.rglob("up.csv")) == [bench.root / ".workbench/uploads" / reply["upload"]]


def test_hanging_up_stops_the_work(bench):
    cli("new", "sp-ep-recovery", bench.root / "issuer")
    case = {"case": "issuer/case.toml"}
    case["seen"] = re.search(r'name="seen" value="(\w+)"', bench.do("run", **case)["html"])[1]
    connection = bench.open("POST", "do/save_record", json.dumps(case))
    with connection.getresponse() as response:
        assert "doing" in json.loads(response.readline())
    connection.close()
    # The next request waits for the last to end, and would be the second record if that had been finished.
    assert "Saved in" in bench.do("save_record", **case)["html"]
    assert len(list((bench.root / "records").iterdir())) == 1


def test_a_busy_port_or_a_missing_folder_is_explained(bench):
    busy = cli("workbench", bench.root, "--no-browser", "--port", urlsplit(bench.address).port)
    assert (busy.status, "leave out --port" in busy.err) == (2, True)
    assert "there is no folder" in cli("workbench", bench.root / "absent").err
