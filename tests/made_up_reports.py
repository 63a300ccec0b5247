"""Made-up producers: what each would disclose, and what its wells are worth on the recovery deck.

The wells are worked month by month in numpy, sharing nothing with the product.
"""

import numpy as np

import wellcited

DECK = (50.0, 2.5)
EDGES = np.arange(601) / 12
DISCOUNT = 1.1 ** -((EDGES[:-1] + EDGES[1:]) / 2)

# Oil's share of the boe, and NGL in bbl/mmcf.
PLAYS = {
    "oily": ((0.55, 0.85), (20, 110)),
    "mixed": ((0.2, 0.55), (30, 110)),
    "wet gas": ((0.01, 0.12), (20, 70)),
    "dry gas": ((0, 0.005), (0, 0)),
}


def cumulative(years, nominal, b, terminal):
    """The volume of a modified Arps curve whose first rate is 1 a year."""
    curved = np.minimum(years, np.maximum(nominal / terminal - 1, 0) / (b * nominal))
    base = 1 + b * nominal * curved
    tail = base ** (-1 / b) * -np.expm1(-terminal * (years - curved)) / terminal
    return (1 - base ** (1 - 1 / b)) / (nominal * (1 - b)) + tail


class Producer:
    """Each draws its own play, age, costs and drilling plan, and its wells scatter about those."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        draw = random.uniform
        self.play = list(PLAYS)[seed % len(PLAYS)]
        oil_share, ngl_yield = (draw(*ends) for ends in PLAYS[self.play])
        self.prices = draw(58, 95), draw(2.3, 4.6)
        old = int(random.integers(20, 80))
        new = int(old * draw(0, 0.8) ** 2)
        self.undeveloped = np.arange(old + new) >= old

        def each(low, high):
            return draw(low, high, (old + new, 1))

        start = np.where(self.undeveloped[:, None], each(0, draw(2, 5)), -each(0.1, draw(3, 15)))
        start = np.floor(start * 12) / 12
        age, b = np.maximum(EDGES - start, 0), draw(0.6, 1.2) + each(-0.2, 0.2)
        nominal = ((1 - draw(0.5, 0.75) - each(-0.08, 0.08)) ** -b - 1) / b
        terminal = -np.log(1 - draw(0.05, 0.1))
        first_rate = 365.25 * draw(600, 1300) * (2.2 - 1.6 * oil_share) * np.exp(each(-0.7, 0.7))
        oil = np.clip(oil_share * each(0.8, 1.2), 0, 1)
        gross_oil = first_rate * oil * np.diff(cumulative(age, nominal, b, terminal))
        gross_gas = 6 * first_rate * (1 - oil) * np.diff(cumulative(age, nominal * draw(0.7, 1), b, terminal))

        net = draw(0.74, 0.85)
        sold = 1 - ngl_yield / 500
        self.volumes = net * np.array([gross_oil, gross_gas * sold, gross_gas * ngl_yield / 1000])
        self.realized = draw(0.9, 1), draw(0.7, 1) * draw(1, 1.12), draw(0.25, 0.42)
        self.tax = draw(0.03, 0.1)
        self.begun = start <= EDGES[:-1] + 1e-9
        fixed = draw(2500, 14000) * each(0.6, 1.4) * self.begun
        self.costs = fixed + gross_oil * draw(1.5, 9) + gross_gas * draw(0.15, 0.8)
        self.capex = (draw(5e6, 10e6) * each(0.85, 1.15))[:, 0] * self.undeveloped
        self.start = np.maximum(start[:, 0], 0)
        self.abandonment = draw(4e4, 2e5)
        # Only what pays at the report's prices is booked.
        self.booked = ~self.undeveloped | (self.at(*self.prices)["pv"] > 0)

    def received(self, wti, henry_hub):
        return np.multiply(self.realized, [wti, henry_hub, wti])

    def at(self, wti, henry_hub, rate=0.1):
        """Each well's totals, up to its economic limit."""
        revenue = np.tensordot(self.received(wti, henry_hub), self.volumes, 1)
        cash = revenue * (1 - self.tax) - self.costs
        months = np.hstack([np.zeros((len(cash), 1)), cash.cumsum(axis=1)]).argmax(axis=1)
        alive = np.arange(600) < months[:, None]
        factor = DISCOUNT ** (np.log1p(rate) / np.log(1.1))
        outlay = self.capex * (1 + rate) ** -(self.start + 1 / 24)
        outlay += self.abandonment * (1 + rate) ** -np.maximum(months / 12, self.start)
        return {
            "pv": (cash * alive) @ factor - outlay,
            "inflows": (revenue * alive).sum(axis=1),
            "costs": ((revenue - cash) * alive).sum(axis=1),
            "volumes": (self.volumes * alive).sum(axis=2),
        }

    def values(self, wti, henry_hub):
        """Developed and undeveloped value under 13(f)."""
        wells = self.at(wti, henry_hub)
        pays_undiscounted = wells["inflows"] - wells["costs"] > self.abandonment
        dropped = (wells["pv"] < 0) & (self.undeveloped | pays_undiscounted)
        value = wells["pv"] * (self.booked & ~dropped)
        return value[~self.undeveloped].sum(), value[self.undeveloped].sum()

    def reserve_value(self):
        developed, undeveloped = self.values(*DECK)
        return developed + min(undeveloped, max(developed, 0) / 3)

    def case(self, by_category=False, second_price=False):
        wells = self.at(*self.prices)
        rows = []
        for id, chosen in ("developed", ~self.undeveloped), ("undeveloped", self.undeveloped & self.booked):
            volumes = wells["volumes"][:, chosen].sum(axis=1).tolist()
            rows.append({"id": id, **dict(zip(("oil", "gas", "ngl"), volumes, strict=True))})
            rows[-1] |= {"pv10": float(wells["pv"][chosen].sum())} if by_category else {}
        received = zip(("oil", "gas", "ngl"), self.received(*self.prices).tolist(), strict=True)
        wti, henry_hub = (0.85 * price for price in self.prices)
        second = {"second_wti": wti, "second_henry_hub": henry_hub}
        second["second_pv10"] = float(sum(self.values(wti, henry_hub)))
        return {
            "criteria": "sp-ep-recovery",
            "valuation_date": "2026-01-01",
            "issuer_rating": "B",
            "sec_equivalent_disclosure": True,
            "disclosed_wti": self.prices[0],
            "disclosed_henry_hub": self.prices[1],
            **{f"disclosed_{product}_price": price for product, price in received},
            "disclosed_pv10": float(wells["pv"][self.booked].sum()),
            "future_inflows": float(wells["inflows"][self.booked].sum()),
            "future_production_costs": float(wells["costs"][self.booked].sum()),
            "future_development_costs": float((self.capex + self.abandonment)[self.booked].sum()),
            "disclosed_reserves": rows,
            **(second if second_price else {}),
        }


def back_test(seeds, **printed):
    """The estimate's median error, its ninth decile, the share within the range, and the median width."""
    found = []
    for producer in map(Producer, seeds):
        figures = wellcited.run(producer.case(**printed)).figures
        ends = [figures[f"reserve_value{end}"] for end in ("_low", "", "_high")]
        found.append([*ends, producer.reserve_value()])
    low, estimate, high, wells = np.transpose(found)
    errors = np.abs(estimate / wells - 1)
    return {
        "median": np.median(errors),
        "nine in ten": np.quantile(errors, 0.9),
        "worst": errors.max(),
        "in range": np.mean((low <= wells) & (wells <= high)),
        "width": np.median((high - low) / estimate),
    }


if __name__ == "__main__":
    # The judgments' normal values were chosen on seeds 0 to 399.
    for count, more in (200, {}), (60, {"by_category": True}):
        errors = back_test(range(1000, 1000 + count), **more)
        print(count, *more, *(f"{name} {share:.1%}" for name, share in errors.items()), sep=", ", flush=True)
