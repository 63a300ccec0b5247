"""A rule set as files that stand on their own, with each rule set that it uses in a subfolder."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from .definitions import RuleSet


def portable_files(rule_set: RuleSet) -> Iterator[tuple[PurePosixPath, bytes]]:
    """The text that was loaded, not what is on disk now."""
    for file in rule_set.files:
        yield PurePosixPath(file.source.path.replace("\\", "/").rpartition("/")[2]), file.source.text.encode()
    for used in rule_set.used:
        folder = (
            used.folder.name
            if used.folder and used.folder.parent == rule_set.folder
            else used.header.name.text
        )
        yield from ((folder / path, text) for path, text in portable_files(used))
