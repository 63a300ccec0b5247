"""The packages are all shipped, are entered by their front doors, and say what is in them."""

import ast
import re
import tomllib

from support import ROOT
from wellcited.diagnostics import Code

SOURCE = ROOT / "interpreter"
PACKAGES = sorted({file.parent for file in SOURCE.rglob("*.py")})


def test_the_wheel_is_told_of_every_sub_package():
    """.ci/install-check holds the built wheel against the same folders."""
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    found = {".".join(["wellcited", *folder.relative_to(SOURCE).parts]) for folder in PACKAGES}
    assert found == set(listed) - {
        f"wellcited.{each}" for each in ("criteria", "examples", "grammar", "reports")
    }


def test_no_two_files_share_a_name():
    names = [file.name for file in SOURCE.rglob("*.py") if not file.name.startswith("__")]
    assert sorted(name for name in set(names) if names.count(name) > 1) == []


def test_no_import_reaches_into_a_file_of_another_folder():
    """A file may import from its own folder and those above it. Any other is entered by its `__init__`."""
    reaching = []
    for file in SOURCE.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level and node.module:
                target = file.parents[node.level - 1].joinpath(*node.module.split("."))
                if not target.is_dir() and target.parent not in file.parents:
                    reaching.append(f"{file.relative_to(SOURCE)}:{node.lineno}")
    assert reaching == []


def test_each_package_names_what_it_holds():
    unnamed = []
    for folder in PACKAGES[1:]:
        said = ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8"))) or ""
        parts = (each for each in folder.iterdir() if each.suffix == ".py" or each in PACKAGES)
        unnamed += [
            str(each.relative_to(SOURCE))
            for each in parts
            if each.stem[0] != "_" and f"`{each.stem}`" not in said
        ]
    assert unnamed == []


def test_every_code_is_in_the_manual():
    listed = re.findall(
        r"^\| `(\S+)` \|", (ROOT / "docs" / "diagnostics.md").read_text("utf-8"), re.MULTILINE
    )
    assert listed == list(Code)


def test_every_file_that_the_guides_name_is_there():
    text = "".join((ROOT / name).read_text("utf-8") for name in ("docs/architecture.md", "CONTRIBUTING.md"))
    named = set(re.findall(r"`(\w+/[\w./]*)`", text))
    assert len(named) > 30
    assert sorted(name for name in named if not ((SOURCE / name).exists() or (ROOT / name).exists())) == []
