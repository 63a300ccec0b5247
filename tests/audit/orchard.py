"""A small rule set that is nothing like the shipped ones, with figures that can be worked out by hand.

The plots are worth $600, $300 and -$100. The loss is dropped, and 10% is taken off, which leaves $810
against a loan of $500: cover of 162%.
"""

import json
import re

from support import cli, rules_folder
from wellcited.engine.runs.case_run import run_case
from wellcited.inputs.loading import open_case

RULES = """
scale Grade: "A", "B", "C"
choice Crop: apple, pear

fact loan: USD
fact price: USD/bbl
fact peak_price: USD/bbl

table plot
  id: text
  crop: Crop, default apple
  harvest: bbl
  cost: USD, default $0
  share: percent, default 100%, at least 0%, at most 200%
  planted: date, optional
  fenced: yes/no, optional

paragraph 1 "Purpose" narrative
  | Orchards are valued by their harvest.

paragraph 2 "Earnings"
  | A plot earns its harvest, less its cost.

  judgment plot.price: USD/bbl = price
  plot.earnings: USD = (plot.harvest * plot.price - plot.cost) * plot.share

  rule counted
    plot.value: USD = plot.earnings

paragraph 3(a) "Losses"
  | A plot that loses money is left fallow.

  rule fallow overrides counted
    when plot.earnings < $0
    plot.value = $0

paragraph 3(b) "Pears"
  | Pears that earn money count for half.

  rule pears overrides counted
    when plot.crop is pear and plot.earnings >= $0
    plot.value = plot.earnings / 2

paragraph 4 "Haircut"
  | A share is taken off the whole.

  parameter haircut = 10%

  reading haircut_taken: once, or thrice
    | The text does not say how often.

  gross: USD = sum of plot.value
  total: USD = by haircut_taken
    once: gross * (100% - haircut)
    thrice: gross * (100% - 3 * haircut)

paragraph 5 deleted

paragraph 6 "Grade"
  | The grade follows the loan's cover.

  require has_loan: loan > $0
    refuse "there is no loan; give one"

  cover: percent = total / loan
  grade: Grade = by cover
    from 150%: "A"
    from 100%: "B"
    below 100%: "C"

report
  lead total, grade
  show plot.earnings, plot.value
  bridge total from "At the peak"
    step "Price" with price = peak_price
    step "Losses" without fallow
    step "Haircut" with haircut = 0%
  chart "Value by crop" of plot.value by plot.crop
  headroom "Total" in total
  headroom "Price" in price
  headroom "Peak price" in peak_price
"""
CASE = """criteria = "rules"
name = "Hill Farm"
loan = "$500"
price = "$10/bbl"
peak_price = "$12/bbl"
plot = "plots.csv"
"""
PLOTS = "id,harvest,cost\nnorth,70,100\nsouth,40,100\nbog,10,200\n"


def write_case(folder, case=CASE, plots=PLOTS, rules=RULES):
    rules_folder(folder / "rules", rules)
    (folder / "plots.csv").write_text(plots, encoding="utf-8")
    (folder / "case.toml").write_text(case, encoding="utf-8")
    return folder / "case.toml"


def run_of(case, **settings):
    return run_case(*open_case(case), settings)


def record_of(case, folder, *options):
    outcome = cli("run", case, "--out", folder, *options)
    assert outcome.status == 0, outcome.err
    return folder


def page_of(record):
    return (record / "report.html").read_text("utf-8")


def words(html):
    """What a reader sees of some of a page."""
    return " ".join(re.sub(r"<[^>]*>", " ", html).split())


def section(page, anchor):
    start = page.index(">", page.index(f' id="{anchor}"')) + 1
    return words(page[start : page.index("</section>", start)])


def edit_json(path, change):
    content = json.loads(path.read_bytes())
    change(content)
    path.write_text(json.dumps(content))
