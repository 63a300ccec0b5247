import pickle
from dataclasses import field, replace

from wellcited.frozen import frozen


@frozen
class Place:
    line: int = field(compare=False, repr=False)


@frozen
class Word(Place):
    text: str


@frozen
class Label(Place):
    text: str


def test_data_is_equal_when_its_kind_and_its_compared_fields_are():
    assert Word(1, "a") == Word(2, "a") == pickle.loads(pickle.dumps(Word(3, "a")))
    assert Place(1) == Place(2)
    assert len({Word(1, "a"), Word(2, "a"), Word(1, "b"), Label(1, "a"), Place(1), "a"}) == 5


def test_it_is_printed_and_copied_as_a_dataclass_is():
    assert repr(replace(Word(1, "a"), text="b")) == "Word(text='b')"
