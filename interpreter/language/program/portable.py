"""A rule set as files that stand on their own, with each rule set that it uses in a subfolder."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from .definitions import RuleSet


def portable_files(rule_set: RuleSet) -> Iterator[tuple[PurePosixPath, bytes]]:
    """The text that was loaded, not what is on disk now."""
    for place, each in portable_folders(rule_set):
        for file in each.files:
            yield place / file.source.path.replace("\\", "/").rpartition("/")[2], file.source.text.encode()


def portable_folders(rule_set: RuleSet) -> Iterator[tuple[PurePosixPath, RuleSet]]:
    """The rule set and each that it uses, with the folder in which its files go."""
    yield PurePosixPath(), rule_set
    for used in rule_set.used:
        folder = (
            used.folder.name
            if used.folder and used.folder.parent == rule_set.folder
            else used.header.name.text
        )
        yield from ((folder / place, each) for place, each in portable_folders(used))
