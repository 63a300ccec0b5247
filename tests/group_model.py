"""A group's waterfall in exact fractions, one entity at a time. It shares nothing with the rules."""

from fractions import Fraction as Exact

LIENS = ("first_lien", "second_lien", "third_lien")


def share_out(pot, claims):
    """Claims of one rank, by name."""
    total = sum(claims.values())
    return {name: claim if total <= pot else pot * claim / total for name, claim in claims.items()}


def distribute(entities, debts, own, unpledged):
    """What each debt is paid, what each subsidiary passes up, and what the top has for unsecured claims.

    Each debt has its `claim`, and `own` is each entity's own net value.
    """
    (top,) = (each for each in entities if "parent" not in each)
    owed = {debt["id"]: Exact(debt["claim"]) for debt in debts}
    passed_up = {}

    def pay(pot, rank):
        paid = share_out(pot, {debt["id"]: owed[debt["id"]] for debt in rank})
        for name, amount in paid.items():
            owed[name] -= amount
        return sum(paid.values())

    def wind_up(entity):
        pot = Exact(own[entity["id"]])
        pledged = pot * (1 - Exact(unpledged))
        for child in (each for each in entities if each.get("parent") == entity["id"]):
            passed_up[child["id"]] = holding = wind_up(child)[0] * Exact(child.get("ownership", 1))
            pot += holding
            pledged += holding * Exact(child.get("stock_pledged", 0))

        def ranked(*rankings):
            mine = (debt for debt in debts if debt.get("entity", top["id"]) == entity["id"])
            return [debt for debt in mine if debt["ranking"] in rankings]

        if spent := pay(pot, ranked("priority")):
            pledged -= spent * pledged / pot
            pot -= spent
        for lien in LIENS:
            for order in sorted({debt.get("payout_order", 1) for debt in ranked(lien)}):
                spent = pay(pledged, [debt for debt in ranked(lien) if debt.get("payout_order", 1) == order])
                pledged, pot = pledged - spent, pot - spent
        for_unsecured = pot
        guaranteed = [debt for debt in debts if entity is top and debt.get("guaranteed_by_parent")]
        pot -= pay(pot, ranked(*LIENS, "senior_unsecured") + guaranteed)
        return pot - pay(pot, ranked("subordinated")), for_unsecured

    for_unsecured = wind_up(top)[1]
    paid = [float(Exact(debt["claim"]) - owed[debt["id"]]) for debt in debts]
    return paid, {name: float(amount) for name, amount in passed_up.items()}, float(for_unsecured)


def reserves_by_entity(entities, properties):
    """Each property has a `reported_pv`, and none that is undeveloped loses money."""

    def total(category, holder=None):
        rows = (each for each in properties if each["category"] == category)
        return sum(each["reported_pv"] for each in rows if holder in (None, each["entity"]))

    allowed = min(total("PUD"), max(total("PDP"), 0) / 3)
    kept = allowed / total("PUD") if total("PUD") else 0
    return {each["id"]: total("PDP", each["id"]) + kept * total("PUD", each["id"]) for each in entities}


def drawn(loans, reserves):
    """The reserve-based loans of one entity."""
    room = max(0.85 * reserves - sum(loan["principal"] for loan in loans), 0)
    more = share_out(room, {loan["id"]: loan["commitment"] - loan["principal"] for loan in loans})
    return {loan["id"]: loan["principal"] + more[loan["id"]] for loan in loans}
