import re

from support import ROOT, cli
from wellcited.language.program.signatures import SIGNATURES

PAGE = (ROOT / "docs" / "language.md").read_text("utf-8")


def test_the_pages_blocks_are_one_rule_set_whose_examples_pass(tmp_path):
    blocks = re.findall(r"```rules\n(.*?)```", PAGE, re.DOTALL)
    (tmp_path / "page.rules").write_text("\n".join(blocks), "utf-8")
    outcome = cli("test", tmp_path)
    examples = sum(block.count('  example "') for block in blocks)
    assert examples >= 5
    assert (outcome.status, outcome.out.splitlines()[-1:]) == (0, [f"{examples} passed, 0 failed"]), outcome


def test_every_built_in_is_listed_with_its_arguments_and_outputs():
    for name, signature in SIGNATURES.items():
        (row,) = [line for line in PAGE.splitlines() if line.startswith(f"| `{name}`")]
        assert {*signature.arguments, *signature.outputs} <= set(re.findall(r"\w+", row))
