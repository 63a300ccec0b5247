"""A portfolio on a Dask cluster of this machine's own, which listens on 127.0.0.1 alone."""

import shutil
from pathlib import Path

import pytest

import wellcited
from support import ROOT

distributed = pytest.importorskip("distributed", reason="it comes with the extra `test`")


@pytest.fixture
def executor(tmp_path):
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # Or its health check takes port 8787.
        local_directory=tmp_path / "dask",
        memory_limit=0,
    )
    with cluster, distributed.Client(cluster, timeout=300) as client:
        yield client.get_executor(pure=False)


def test_a_cluster_gives_what_this_process_gives(executor, tighter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # The workers stand elsewhere.
    for name in ("alder-creek", "caprock", "larkspur"):
        shutil.copytree(ROOT / "examples" / "portfolio" / name, f"cases/{name}")
    Path("cases/bad.toml").write_text('criteria = "sp-ep-recovery"\nissuer_rating = "Z"\n', encoding="utf-8")

    here = wellcited.diff("sp-ep-recovery", "new", "cases")
    assert (here.verdict, len(here.failed)) == ("ratings moved", 1)
    assert wellcited.diff("sp-ep-recovery", "new", "cases", executor=executor).to_dict() == here.to_dict()

    wellcited.regress("cases", accept=True, executor=executor)
    assert [it.status for it in wellcited.regress("cases").cases] == ["failed", "same", "same", "same"]
    there = wellcited.regress("cases", criteria="new", executor=executor)
    assert there.to_dict() == wellcited.regress("cases", criteria="new").to_dict()
    assert "moved" in [it.status for it in there.cases]
