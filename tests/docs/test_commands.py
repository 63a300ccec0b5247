import re

from support import CASES, ROOT, cli

PAGE = (ROOT / "docs" / "commands.md").read_text("utf-8")


def test_the_python_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], {})
    assert "property.value [B] = $200.0 million" in capsys.readouterr().out


def test_the_explanation_is_what_the_command_prints():
    printed = cli("explain", CASES / "pud-cap" / "case.toml", "pud_allowed", "--depth", "1").out.splitlines()
    assert set(re.search(r"```text\n(.*?)```", PAGE, re.DOTALL)[1].splitlines()) <= set(printed)


def test_every_command_is_listed():
    commands = re.findall(r"^  (\w+)  ", cli("--help").out.partition("Commands:")[2], re.MULTILINE)
    assert len(commands) > 10
    assert [command for command in commands if f"`{command}" not in PAGE] == []
