"""When two numbers are the same on paper, though floats have moved their last digits."""

import numpy as np

from ...language.program import Kind, Type
from .cells import Cells, Mask, align

_SHARE = 1e-12
_LAST_DIGIT = float(np.finfo(float).eps)


def slack(amount: Cells, most: float = 1e-4, digits: int = 4) -> Cells:
    """1 part in 10^12, but no more than `most` while floats can tell that apart: a cent is never nothing."""
    if amount.size == 1:  # As a threshold is. This is the same, in a quarter of the time.
        one = abs(amount.item())
        return np.array(min(_SHARE * one, max(most, digits * _LAST_DIGIT * one)), ndmin=amount.ndim)
    size = np.abs(amount)
    return np.asarray(np.minimum(_SHARE * size, np.maximum(most, digits * _LAST_DIGIT * size)))


def equal(first: Cells, second: Cells, type: Type) -> Mask:
    first, second = align(first, second)
    if type.kind is Kind.NUMBER and (second.size != 1 or second.item()):
        return np.asarray(np.abs(first - second) <= slack(second))
    return np.asarray(first == second, bool)


def order(first: float, second: float) -> int:
    """-1, 0 or 1, as the first is below, equal to or above the second."""
    gap = float(first - second)
    is_near = abs(gap) <= _SHARE * abs(second) and abs(gap) <= slack(np.asarray(second))
    return 0 if is_near else 1 if gap > 0 else -1


def is_whole(amount: Cells) -> Mask:
    return np.asarray(np.abs(amount - np.rint(amount)) <= np.maximum(slack(amount, 1e-6, 2), _SHARE))


def without_residue(total: Cells, part: Cells) -> Cells:
    """Where amounts of about `part` all but cancel, their last digits are not passed off as the result's.

    So 0.3 - 0.1 - 0.2 is 0, and $10,000,250.10 - $10,000,000 is $250.10.
    """
    size = np.abs(part)
    if total.size > size.size > 0 and total.min() >= size.max() / 16:  # As when a price gains a differential.
        return total
    if not np.count_nonzero(cancels := np.abs(total) < size / 16):
        return total
    left, size = total[cancels], np.broadcast_to(size, total.shape)[cancels]
    scale = 10.0 ** np.clip(14 - np.ceil(np.log10(size)), 0, 22)
    decimal = np.rint(left * scale) / scale
    total = total.copy()
    total[cancels] = np.where(np.abs(decimal - left) <= 4 * _LAST_DIGIT * size, decimal, left)
    return total
