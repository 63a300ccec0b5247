"""A small rule set and its table, on which each command is quick."""

import csv

from support import cli

RULES = """
table sale
  id: text, key
  barrels: bbl
  price: USD/bbl

paragraph 1 "Revenue"
  | A quarter of what is sold is tax.
  parameter tax_rate = 25%
  tax: USD = (sum of (sale.barrels * sale.price)) * tax_rate

  example "no tax"
    given sale.barrels = 0 bbl, sale.price = $1/bbl
    expect tax = $0

report
  show tax
  show sale.barrels
"""
ROWS = [["id", "barrels", "price"], ["Peña", 100, 60.5], ["B", 200, 70]]
TAX = (100 * 60.5 + 200 * 70) / 4


def as_csv(path, encoding="utf-8"):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file).writerows(ROWS)


def done(*arguments, status=0):
    outcome = cli(*arguments)
    assert outcome.status == status, outcome.out + outcome.err
    return outcome


def portfolio(folder):
    """Enough cases for a pool to be started."""
    as_csv(folder / "sales.csv")
    (folder / "cases").mkdir()
    for number in range(3):
        case = 'criteria = "../rules"\nsale = "../sales.csv"'
        (folder / "cases" / f"{number}.toml").write_text(case, "utf-8")
