from pathlib import Path

import pytest
from hypothesis import is_hypothesis_test, settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# Besides property tests, `make quick` leaves these out of its folders: searches, limits and whole rule sets.
SLOW = [
    "test_against_*.py",
    "language/test_damage.py",
    "language/identity/test_fingerprints.py",
    "language/parser/test_formatter.py",
    "inputs/test_advice.py",
    "inputs/test_limits.py",
    "inputs/drafting/test_case_draft.py",
]


def pytest_itemcollected(item):
    if is_hypothesis_test(getattr(item, "function", None)) or any(map(item.path.match, SLOW)):
        item.add_marker("slow")


@pytest.fixture
def shared():
    """The reference material beside the checkout, which is not ours to commit."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the reference material (../shared) is not here")
    return folder
