"""The decorator for plain data that is never changed."""

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(kind: Class) -> Class:
    """As `dataclass(frozen=True)`, except that it is mypy that refuses a change, and not the running code.

    That one compiles six methods for each class, which takes a tenth of a small run, and builds each
    instance more slowly.
    """
    kind.__doc__ = kind.__doc__ or kind.__name__  # Or `dataclass` writes one from the signature, slowly.
    made: Any = dataclass(kind, eq=False, repr=False)
    compared = attrgetter("__class__", *(each.name for each in fields(made) if each.compare))

    def equals(self: object, other: object) -> Any:
        if type(other) is not type(self):
            return NotImplemented
        return self is other or compared(self) == compared(other)

    methods = {"__eq__": equals, "__hash__": lambda self: hash(compared(self)), "__repr__": _described}
    for name, method in methods.items():
        if not vars(kind).get(name):
            setattr(kind, name, method)
    return kind


def _described(it: Any) -> str:
    parts = (f"{each.name}={getattr(it, each.name)!r}" for each in fields(it) if each.repr)
    return f"{type(it).__qualname__}({', '.join(parts)})"
