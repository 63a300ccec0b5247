"""Signed records and approved rules, with keys that are made here."""

import hashlib
import shutil
import subprocess

import openpyxl
import pytest
from audit.handling import cloned, contents, doctor
from audit.orchard import CASE, RULES, page_of, record_of, section, write_case

import wellcited
from support import cli, edit

pytestmark = pytest.mark.skipif(not shutil.which("ssh-keygen"), reason="OpenSSH is not installed")


def keygen(*arguments, given=b""):
    return subprocess.run(["ssh-keygen", *arguments], input=given, capture_output=True, check=False)


@pytest.fixture(autouse=True)
def no_agent(monkeypatch):
    monkeypatch.delenv("SSH_AUTH_SOCK", raising=False)
    monkeypatch.setenv("SSH_ASKPASS_REQUIRE", "never")


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    for name, kind in (("officer", "ed25519"), ("auditor", "ecdsa"), ("stranger", "ed25519")):
        assert not keygen("-q", "-t", kind, "-N", "", "-C", f"{name}@laptop", "-f", folder / name).returncode
    (folder / "allowed").write_text(line(folder, "officer") + line(folder, "auditor"))
    return folder


def line(keys, name, options="", principal=None):
    return f"{principal or f'{name}@example.com'} {options} {(keys / f'{name}.pub').read_text()}"


def fingerprint(keys, name):
    return keygen("-l", "-f", keys / f"{name}.pub").stdout.decode().split()[1]


def sign(folder, key, *options):
    outcome = cli("sign", folder, "--key", key, *options)
    assert outcome.status == 0, outcome.out + outcome.err
    return folder


@pytest.fixture(scope="module")
def sealed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sealed")
    return record_of(write_case(folder), folder / "record")


@pytest.fixture
def record(sealed, tmp_path):
    return shutil.copytree(sealed, tmp_path / "record")


@pytest.fixture
def signed(record, keys):
    return sign(record, keys / "officer")


@pytest.fixture
def case(tmp_path, keys):
    """Its rules are approved."""
    case = write_case(tmp_path / "case")
    sign(case.parent / "rules", keys / "officer")
    return case


def statuses(case):
    return [(each["criteria"], each["status"]) for each in wellcited.run(case).to_dict()["approvals"]]


def summary(case):
    return " ".join(cli("run", case).out.split())


# Records


def test_openssh_checks_both_kinds_without_us_and_does_not_confuse_them(signed, case, keys):
    (of_record,), (of_rules,) = signed.glob("signatures/*.sig"), case.parent.glob("rules/approvals/*.sig")
    for signature, message, own in (
        (of_record, signed / "manifest.json", "wellcited-record"),
        (of_rules, of_rules.with_suffix(""), "wellcited-rules"),
    ):
        for namespace in ("wellcited-record", "wellcited-rules"):
            arguments = [
                "-f",
                keys / "allowed",
                "-I",
                "officer@example.com",
                "-n",
                namespace,
                "-s",
                signature,
            ]
            done = keygen("-Y", "verify", *arguments, given=message.read_bytes())
            assert (done.returncode == 0) is (namespace == own)
    digest = hashlib.sha256((case.parent / "rules/test.rules").read_bytes()).hexdigest()
    assert of_rules.with_suffix("").read_text() == f"{digest}  test.rules\n"


def test_a_signature_made_by_openssh_alone_counts_only_for_its_purpose(record, keys):
    (record / "signatures").mkdir()
    for namespace, status in (("wellcited-record", 0), ("wellcited-rules", 1), ("git", 1)):
        manifest = (record / "manifest.json").read_bytes()
        made = keygen("-Y", "sign", "-n", namespace, "-f", keys / "officer", given=manifest)
        (record / "signatures/mine.sig").write_bytes(made.stdout)
        assert cli("verify", record, "--signers", keys / "allowed").status == status


def test_several_may_sign_and_each_is_named(signed, keys):
    for name in ("auditor", "stranger", "officer"):
        sign(signed, keys / name)
    assert len(list(signed.glob("signatures/*"))) == 3
    outcome = cli("verify", signed, "--signers", keys / "allowed")
    assert outcome.status == 0
    for name in ("officer", "auditor"):
        assert f"{name}@example.com, an allowed signer (key {fingerprint(keys, name)})" in outcome.out
    assert 'unchecked name "stranger@laptop"' in outcome.out and "does not allow that key" in outcome.out


def test_no_allowed_key_is_exit_1_whatever_name_is_claimed(record, keys):
    assert cli("verify", record, "--signers", keys / "allowed").status == 1
    sign(record, keys / "stranger", "--name", "officer@example.com")
    outcome = cli("verify", record, "--signers", keys / "allowed")
    assert (outcome.status, "an allowed signer" in outcome.out, "Verified" in outcome.out) == (
        1,
        False,
        False,
    )
    outcome = cli("verify", record)
    assert (outcome.status, 'the unchecked name "officer@example.com"' in outcome.out) == (0, True)
    assert cli("verify", record, "--format", "json").json["signatures"] == [
        {"claimed_name": "officer@example.com", "key": fingerprint(keys, "stranger"), "allowed_as": None}
    ]


@pytest.mark.parametrize(
    ("lines", "allowed_as"),
    [
        ([('namespaces="wellcited-record"', "a")], "a"),
        ([('namespaces="wellcited-rules"', "a")], None),
        ([('namespaces="git"', "a"), ('namespaces="wellcited-*"', "b")], "b"),
        ([('valid-before="20200101"', "a")], None),
        ([("", '"Criteria Officer"')], "Criteria Officer"),
        ([], None),
    ],
)
def test_the_signers_file_may_limit_a_key(signed, keys, tmp_path, lines, allowed_as):
    (tmp_path / "allowed").write_text(
        "# Who may sign\n" + "".join(line(keys, "officer", *it) for it in lines)
    )
    outcome = cli("verify", signed, "--signers", tmp_path / "allowed", "--format", "json")
    assert (outcome.status, outcome.json["signatures"][0]["allowed_as"]) == (int(not allowed_as), allowed_as)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_signers_file_may_come_from_windows(signed, keys, tmp_path, encoding):
    (tmp_path / "allowed").write_text(line(keys, "officer"), encoding, newline="\r\n")
    assert "by officer@example.com," in cli("verify", signed, "--signers", tmp_path / "allowed").out


def test_an_edit_that_no_replay_would_show_breaks_the_signature(signed, keys):
    doctor(signed, "report.html", "Conclusion", "Opinion")
    for options in ([], ["--signers", keys / "allowed"]):
        outcome = cli("verify", signed, *options)
        assert (outcome.status, "is not a signature of manifest.json" in outcome.out) == (1, True)
        assert "Signed by" not in outcome.out


def test_a_signature_from_another_record_or_of_nothing_is_a_change(signed, tmp_path):
    other = record_of(write_case(tmp_path / "case"), tmp_path / "other", "--set", "haircut=0%")
    shutil.copytree(signed / "signatures", other / "signatures")
    assert cli("verify", other).status == 1
    (signed / "signatures/junk.sig").write_text("junk")
    (signed / "signatures/notes.txt").write_text("mine")
    said = cli("verify", signed).out
    assert "junk.sig is not a signature" in said and "signatures/notes.txt has been added" in said


def test_signatures_outlast_git_and_macos(case, keys, tmp_path):
    clone = cloned(sign(record_of(case, tmp_path / "record"), keys / "auditor"))
    assert all(b"\r\n" in path.read_bytes() for path in [clone / "manifest.json", *clone.rglob("*.sig")])
    for path in list(clone.rglob("*.sig")):
        path.with_name(f"._{path.name}").write_bytes(b"\0\5\26\7")
    sign(clone, keys / "officer")
    outcome = cli("verify", clone, "--signers", keys / "allowed")
    assert (outcome.status, outcome.out.count("an allowed signer")) == (0, 3)
    assert statuses(cloned(case.parent) / "case.toml") == [("test", "holds")]


def test_a_record_that_does_not_verify_is_not_signed(record, keys):
    doctor(record, "report.html", ">$810<", ">$900<")
    outcome = cli("sign", record, "--key", keys / "officer")
    assert (outcome.status, "has not been signed" in outcome.out) == (1, True)
    assert not (record / "signatures").exists()


def test_a_new_run_does_not_lose_a_signature(signed, tmp_path):
    before = contents(signed)
    outcome = cli("run", write_case(tmp_path / "case"), "--out", signed)
    assert (outcome.status, "would lose signatures/officer@laptop" in outcome.err) == (2, True)
    assert contents(signed) == before


@pytest.mark.parametrize("name", ["../../out", "Jos\xe9 O'Neil", "\x1b[2J", "...", "x" * 300])
def test_any_name_stays_in_the_folder(record, keys, name):
    sign(record, keys / "officer", "--name", name)
    assert len(list(record.glob("signatures/*.sig"))) == 1
    assert cli("verify", record, "--signers", keys / "allowed").status == 0


def test_what_cannot_be_used_is_said(signed, keys, tmp_path):
    (tmp_path / "notes").write_text("no key")
    for arguments, said in [
        (["sign", signed, "--key", tmp_path / "nowhere"], "there is no key"),
        (["sign", signed, "--key", tmp_path / "notes"], "cannot sign with"),
        (["sign", tmp_path, "--key", keys / "officer"], "is not a record"),
        (["sign", signed / "rules/test", "--key", keys / "officer"], "is part of a record"),
        (["verify", signed, "--signers", tmp_path / "nowhere"], "cannot read"),
        (["verify", signed, "--signers", keys / "officer.pub"], "no name in front"),
    ]:
        outcome = cli(*arguments)
        assert (outcome.status, said in outcome.err) == (2, True), outcome.err


def test_without_openssh_nothing_is_taken_as_checked(case, keys, tmp_path, monkeypatch):
    record = sign(record_of(case, tmp_path / "record"), keys / "officer")
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = cli("verify", record)
    assert (outcome.status, outcome.out.count("needs ssh-keygen"), "Signed by" in outcome.out) == (
        0,
        2,
        False,
    )
    assert statuses(case) == [("test", "unchecked")]
    assert cli("verify", case.parent / "rules").status == 1
    for arguments in (
        ["sign", record, "--key", keys / "officer"],
        ["verify", record, "--signers", keys / "allowed"],
    ):
        outcome = cli(*arguments)
        assert (outcome.status, "openssh-client" in outcome.err) == (2, True)


# Rules


def test_a_run_says_whose_approval_it_carries_and_that_the_name_is_unchecked(case, keys, tmp_path):
    key = fingerprint(keys, "officer")
    said = f'test is as it was signed by key {key}, under the unchecked name "officer@laptop"'
    assert f"Approved: {said}" in summary(case)
    record = record_of(case, tmp_path / "record")
    assert said in section(page_of(record), "s-attention").replace("&#34;", '"')
    assert ("Approved", f"{said}.") in [
        row[:2] for row in openpyxl.load_workbook(record / "report.xlsx")["Summary"].values
    ]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda rules: edit(rules, "haircut = 10%", "haircut = 5%"), "test.rules has changed"),
        (lambda rules: edit(rules, "left fallow", "left alone"), "test.rules has changed"),
        (lambda rules: (rules / "more.rules").write_text("fact more: USD\n"), "more.rules has been added"),
        (lambda rules: (rules / "test.rules").rename(rules / "a.rules"), "test.rules has been removed"),
    ],
)
def test_an_edit_voids_it_until_it_is_signed_again(case, keys, change, said):
    rules = case.parent / "rules"
    assert cli("verify", rules, "--signers", keys / "allowed").status == 0
    change(rules)
    assert "an edit has voided that" in summary(case) and said in summary(case)
    assert cli("verify", rules).status == cli("verify", rules, "--signers", keys / "allowed").status == 1
    sign(rules, keys / "auditor")
    assert statuses(case) == [("test", "holds"), ("test", "void")]
    assert cli("verify", rules, "--signers", keys / "allowed").status == 0


def test_mending_the_list_does_not_bring_an_approval_back(case):
    edit(case.parent / "rules", "haircut = 10%", "haircut = 5%")
    digest = hashlib.sha256((case.parent / "rules/test.rules").read_bytes()).hexdigest()
    next(case.parent.glob("rules/approvals/*.sha256")).write_text(f"{digest}  test.rules\n")
    assert statuses(case) == [("test", "void")]
    assert "is not a signature of its list" in summary(case)


def test_rules_that_a_stranger_approved_or_no_one_do_not_verify(tmp_path, keys):
    rules = write_case(tmp_path).parent / "rules"
    assert (cli("verify", rules).status, cli("verify", rules, "--signers", keys / "allowed").status) == (2, 1)
    sign(rules, keys / "stranger")
    assert (cli("verify", rules).status, cli("verify", rules, "--signers", keys / "allowed").status) == (0, 1)


def test_rules_with_errors_are_not_approved(tmp_path, keys):
    rules = write_case(tmp_path, rules="paragraph 1\n  a = b\n").parent / "rules"
    assert cli("sign", rules, "--key", keys / "officer").status == 2
    assert not (rules / "approvals").exists()


def test_an_approval_covers_the_sets_that_are_used_but_not_those_that_use_it(tmp_path, keys):
    case = write_case(tmp_path, rules=f"use base\n{RULES}")
    rules = case.parent / "rules"
    (rules / "base").mkdir()
    (rules / "base/b.rules").write_text('criteria base "Base"\n  edition 1\nparagraph 1 "Fee"\n  fee = $3\n')
    sign(rules / "base", keys / "auditor")
    assert cli("verify", rules, "--signers", keys / "allowed").status == 1
    sign(rules, keys / "officer")
    assert statuses(case) == [("test", "holds"), ("base", "holds")]
    assert cli("verify", record_of(case, tmp_path / "record")).out.count("Approved:") == 2
    edit(rules, "$3", "$4")
    assert statuses(case) == [("test", "void"), ("base", "void")]


def test_a_copy_carries_the_approval_until_it_is_edited(tmp_path, keys):
    """The set that it uses is a shipped one, which the copy has in a subfolder."""
    case = write_case(tmp_path, CASE, rules='use sp-recovery-ratings\nparagraph 1 "A"\n  fee = $3\n')
    sign(case.parent / "rules", keys / "officer")
    assert (
        "An edit will void its approvals"
        in cli("criteria", "copy", tmp_path / "rules", tmp_path / "copy").out
    )
    assert cli("verify", tmp_path / "copy", "--signers", keys / "allowed").status == 0
    edit(tmp_path / "copy", "fee = $3", "fee = $4")
    assert cli("verify", tmp_path / "copy").status == 1


def test_a_record_keeps_the_approval_but_is_not_signed_by_it(case, keys, tmp_path):
    record = record_of(case, tmp_path / "record")
    shutil.rmtree(case.parent)
    outcome = cli("verify", record, "--signers", keys / "allowed")
    assert (outcome.status, "Approved: test is as it was signed by officer@example.com" in outcome.out) == (
        1,
        True,
    )
    assert cli("verify", record / "rules/test", "--signers", keys / "allowed").status == 0


def test_a_record_cannot_claim_an_approval_that_was_void(case, tmp_path):
    edit(case.parent / "rules", "haircut = 10%", "haircut = 5%")
    record = record_of(case, tmp_path / "record")
    outcome = cli("verify", record)
    assert (outcome.status, "Approval void" in outcome.out) == (0, True)
    doctor(record, "result.json", '"status": "void"', '"status": "holds"')
    outcome = cli("verify", record)
    assert (outcome.status, "claims an approval by officer@laptop" in outcome.out) == (1, True)
