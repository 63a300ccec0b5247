"""Modified Arps decline curves: hyperbolic, then exponential from the terminal decline on."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .discounting import discount_factors, geometric_sum, monthly_force
from .grids import NEGLIGIBLE, FloatArray, IntArray, batches, column_sums
from .quadrature import is_smooth, smooth_sum, steep_months

DECLINE_BASES = ("secant", "tangent", "nominal")


@dataclass(frozen=True)
class Curve:
    """One product's initial rate (a year), initial decline (a year) and Arps exponent. Rate 0 is none."""

    rate: FloatArray
    decline: FloatArray
    b: FloatArray


def nominal_decline(decline: FloatArray, b: FloatArray, basis: IntArray) -> FloatArray:
    """The nominal decline a year, from one quoted on `DECLINE_BASES[basis]`."""
    b = np.maximum(b, NEGLIGIBLE)
    from_tangent = -np.log1p(-decline)
    from_secant = np.expm1(b * from_tangent) / b
    return np.asarray(np.choose(basis, (from_secant, from_tangent, decline)))


class Arps(NamedTuple):
    """Curves ready to integrate, one a well. Rates and nominal declines are per month, and ages in months."""

    rate: FloatArray
    decline: FloatArray
    b: FloatArray
    switch: FloatArray  # the age at which the curve turns exponential
    late_rate: FloatArray
    late_decline: FloatArray

    @classmethod
    def of(
        cls, curve: Curve, basis: IntArray, terminal_decline: FloatArray, *, may_rise: bool = False
    ) -> "Arps":
        """A curve that has no meaning gives NaN volumes. A negative decline has one only if it `may_rise`."""
        decline = nominal_decline(curve.decline, curve.b, basis) / 12
        terminal = -np.log1p(-terminal_decline) / 12
        valid = (curve.rate >= 0) & (curve.b >= 0) & np.isfinite(decline) & (terminal >= 0)
        valid &= may_rise | (decline >= 0)
        rate = np.where(valid, curve.rate / 12, np.nan)
        decline = np.where(np.abs(decline) < NEGLIGIBLE, NEGLIGIBLE, decline)
        terminal, b = (np.maximum(x, NEGLIGIBLE) for x in (terminal, curve.b))
        hyperbolic = (b > NEGLIGIBLE) & (decline > terminal)
        switch = np.where(hyperbolic, (1 / terminal - 1 / decline) / b, 0.0)
        late_rate = rate * np.exp(-np.log1p(b * decline * switch) / b)
        return cls(rate, decline, b, switch, late_rate, np.where(hyperbolic, terminal, decline))

    def take(self, rows: IntArray) -> "Arps":
        return Arps(*(field[rows] for field in self))

    def rate_at(self, age: FloatArray) -> FloatArray:
        early = np.minimum(age, self.switch)
        fall = _log1p(self.b * self.decline * early) / self.b + self.late_decline * (age - early)
        return np.asarray(self.rate * np.exp(-fall))

    def volumes(self, ages: FloatArray) -> FloatArray:
        """The exact volume between each row of `ages` and the next. Wells run across."""
        volumes = self._hyperbolic(np.minimum(ages, self.switch))
        volumes += self._exponential(ages)
        return volumes

    def stepped_volumes(self, ages: FloatArray) -> FloatArray:
        """The same for many steps, in half the time: all but one lie on a single part of the curve."""
        steps, wells = self.switching(ages)
        (across,) = self.take(wells).volumes(np.stack([ages[steps, wells], ages[steps + 1, wells]]))
        exponents, scale = self._hyperbolic_terms(np.minimum(ages, self.switch))
        exponents += self._late_exponents(ages)
        # Carried on from the hyperbolic part's last exponent, the exponential part has this scale.
        late_scale = -self.rate / self.decline
        volumes = _steps_of_exp(exponents, np.where(ages[:-1] >= self.switch, late_scale, scale))
        volumes[steps, wells] = across
        return volumes

    def switching(self, ages: FloatArray) -> tuple[IntArray, IntArray]:
        """The steps between rows of `ages` in which a curve turns exponential, and the wells."""
        is_late = ages >= self.switch
        steps, wells = np.divmod(np.flatnonzero(is_late[1:] != is_late[:-1]), ages.shape[1])
        return steps, wells

    def discounted_volume(self, age: FloatArray, months: IntArray, rate: FloatArray) -> FloatArray:
        """The sum of `months` monthly volumes from `age`, each discounted from mid-month back to `age`."""
        end = age + months
        early_end = np.minimum(self.switch, end)
        early = np.where(early_end > age, np.ceil(early_end - age), 0).astype(np.int64)

        # Months that are wholly exponential make a geometric series. The month before them is partly so.
        late_age, force = age + early, monthly_force(rate)
        part, first = self._exponential(np.stack([np.maximum(late_age - 1, age), late_age, late_age + 1]))
        series = first * geometric_sum(self.late_decline + force, months - early)
        total: FloatArray = (part * np.exp(force) + series) * discount_factors(rate, early + 0.5)

        # The other months are stepped through, but for a smooth stretch between the steep ones and the last.
        steep = np.fmin(steep_months(self.decline_at(age), self.b), early).astype(np.int64)
        decline, smooth = self.decline_at(age + steep), early - 1 - steep
        if len(rows := np.flatnonzero(is_smooth(decline, self.b, smooth, force))):
            it, begin, last, rates = self.take(rows), age[rows] + steep[rows], early[rows] - 1, rate[rows]
            stretch = it.rate_at(begin) * smooth_sum(decline[rows], it.b, smooth[rows], force[rows])
            (volume,) = it._hyperbolic(np.stack([age[rows] + last, early_end[rows]]))
            total[rows] += stretch * discount_factors(rates, steep[rows])
            total[rows] += volume * discount_factors(rates, last + 0.5)
            early[rows], early_end[rows] = steep[rows], begin

        for rows, longest in batches(early):
            month = np.arange(longest + 1.0)[:, None]
            ages = month + age[rows]
            volumes = self.take(rows)._hyperbolic(np.minimum(ages, early_end[rows], out=ages))
            volumes *= discount_factors(rate[rows], month[:-1] + 0.5)
            total[rows] += column_sums(volumes)
        return total

    def decline_at(self, age: FloatArray) -> FloatArray:
        """While the curve is hyperbolic."""
        return self.decline / (1 + self.b * self.decline * age)

    def _hyperbolic(self, ages: FloatArray) -> FloatArray:
        """Steps of (1 + b * decline * age) ** (1 - 1 / b) * rate / (decline * (b - 1)). Spoils `ages`."""
        return _steps_of_exp(*self._hyperbolic_terms(ages))

    def _hyperbolic_terms(self, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
        excess = np.where(self.b == 1, NEGLIGIBLE, self.b - 1)
        ages *= self.b * self.decline
        exponents = _log1p(ages)
        exponents *= excess / self.b
        return exponents, self.rate / (self.decline * excess)

    def _exponential(self, ages: FloatArray) -> FloatArray:
        """Steps of -late_rate / late_decline * exp(-late_decline * time since the switch)."""
        return _steps_of_exp(self._late_exponents(ages), -self.late_rate / self.late_decline)

    def _late_exponents(self, ages: FloatArray) -> FloatArray:
        exponents = self.switch - ages
        np.minimum(exponents, 0.0, out=exponents)
        exponents *= self.late_decline
        return exponents


def _steps_of_exp(exponents: FloatArray, scale: FloatArray) -> FloatArray:
    """`scale * diff(exp(exponents))` down the rows, with no cancellation. Spoils `exponents`."""
    before = exponents[:-1]
    steps = exponents[1:] - before
    np.expm1(steps, out=steps)
    steps *= np.exp(before, out=before)
    steps *= scale
    return steps


def _log1p(small: FloatArray) -> FloatArray:
    """As exact as numpy's, and without AVX-512 faster. Spoils its argument."""
    rounded = small + 1
    small -= rounded - 1
    small /= rounded
    small += np.log(rounded, out=rounded)
    return small
