"""All that the page and the workbook say of a run beyond its results, worked out once for both."""

from ...engine.runs import Run
from ...frozen import frozen
from ..explaining import reported_tables
from .bridge import Crossing, cross
from .charts import Plot, plot
from .headroom import Headroom, headroom
from .listed_rows import listed_rows
from .paragraph_use import ParagraphUse, paragraph_uses
from .readings import OtherReading, other_readings
from .schedules import FilledSchedule, fill
from .statements import OpenModel, open_models
from .trees import GrownTree, grow


@frozen
class RunAnalysis:
    """`rows` are those of each reported table that the page lists."""

    run: Run
    plots: list[Plot]
    readings: list[OtherReading]
    crossings: list[Crossing]
    headroom: list[Headroom]
    paragraph_uses: list[ParagraphUse]
    rows: dict[str, list[int]]
    trees: list[GrownTree]
    schedules: list[FilledSchedule]
    models: list[OpenModel]

    def yearly(self, table: str) -> list[str]:
        """A table's yearly figures that the rules report or draw."""
        figures, report = self.run.program.figures, self.run.program.report
        drawn = (name for each in self.plots if each.series for name in each.chart.figures)
        names = dict.fromkeys([*(each.figure for each in report.shown), *drawn])
        return [name for name in names if figures[name].table == table and figures[name].yearly]


def analyse_run(run: Run) -> RunAnalysis:
    # Those that can reuse the run's own projection come first, while it is still remembered.
    plots = [it for chart in run.program.report.charts if (it := plot(run, chart)).series or it.note]
    readings = other_readings(run)
    crossings = [cross(run, bridge) for bridge in run.program.report.bridges]
    covered = paragraph_uses(run, crossings)
    rows = {table: listed_rows(run, table, covered) for table in reported_tables(run.program)}
    grown = (grow(run, tree) for tree in run.program.report.trees)
    trees = [it for it in grown if it.roots or it.notes]
    filled = (fill(run, schedule) for schedule in run.program.report.schedules)
    schedules = [it for it in filled if it.lines or it.obstacles]
    models = open_models(run, rows)
    return RunAnalysis(
        run, plots, readings, crossings, headroom(run), covered, rows, trees, schedules, models
    )
