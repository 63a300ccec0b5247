"""Generated rule sets give the same figures here as under an evaluator that takes no shortcut."""

import os
import re
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import wellcited
from naive_engine import BLANK, FAULT, Figure, Rule
from random_rules import Drawer, case_data, constant, named, parameter, rule_text
from support import program_of
from wellcited.audit.analyses.headroom import headroom
from wellcited.audit.explaining.derivation import Standing, derive, subject_of
from wellcited.engine.columns.cells import cell
from wellcited.engine.evaluator.evaluation import Evaluation
from wellcited.engine.evaluator.row_names import row_ids
from wellcited.engine.runs.case_run import Run, run_case
from wellcited.engine.trace.faults import checked
from wellcited.inputs.loading import open_case
from wellcited.language.program.display import plain

# Set WELLCITED_SEEDS higher for a longer search.
SEEDS = range(int(os.environ.get("WELLCITED_SEEDS", 300)))
BATCHES = [SEEDS[start::4] for start in range(4)]
RIGHTLY_REFUSED = "could change which rows or years|with itself"


def opened(world, more=""):
    return open_case(case_data(world.case), program_of(rule_text(world.figures) + more))


@cache
def drawn(seeds):
    """Each world that the checker accepts, with its program and its case."""
    found = []
    for seed in seeds:
        world = Drawer(seed).world()
        try:
            found.append((seed, world, *opened(world)))
        except wellcited.RuleError as error:
            assert all(re.search(RIGHTLY_REFUSED, it.message) for it in error.diagnostics), (seed, str(error))
    assert len(found) > 0.7 * len(seeds)
    return found


def derived(world):
    return [name for name, figure in world.figures.items() if figure.role == "derived"]


def expected_cells(world, name):
    figure = world.figures[name]
    if (rows := world.rows(figure.table)) is FAULT:
        return FAULT
    years = world.years() if figure.yearly else [None]
    cells = {(row, year): world.figure(name, row, year) for row in rows for year in years}
    return {
        place: pytest.approx(float(value), rel=1e-9, abs=1e-9) if isinstance(value, Fraction) else value
        for place, value in cells.items()
    }


def actual_cells(evaluation, name):
    figure, value = evaluation.program.figures[name], evaluation.value(name)
    if figure.table and not evaluation.knows_extent(figure.table):
        return FAULT
    rows = row_ids(evaluation, figure.table) if figure.table else [None]
    first = evaluation.first_year()
    years = range(first, first + evaluation.years()) if figure.yearly else [None]

    def at(row, year):
        if cell(value.unknown, row, year):
            return BLANK if cell(value.blank, row, year) else FAULT
        return plain(value.at(row, year), figure.type)

    return {(id, year): at(row, column) for row, id in enumerate(rows) for column, year in enumerate(years)}


def is_sound(cells):
    return cells is not FAULT and not any(value is FAULT for value in cells.values())


@pytest.mark.parametrize("seeds", BATCHES)
def test_every_cell_agrees_in_whatever_order_figures_are_asked_for(seeds):
    for seed, world, program, case in drawn(seeds):
        expected = {name: expected_cells(world, name) for name in derived(world)}
        for order in (derived(world), derived(world)[::-1]):
            evaluation = Evaluation(program, case)
            for name in order:
                assert actual_cells(evaluation, name) == expected[name], (seed, name)


@pytest.mark.parametrize("seeds", BATCHES)
def test_a_figure_that_cannot_be_worked_out_is_an_error_and_any_other_can_be_explained(seeds):
    for seed, world, program, case in drawn(seeds):
        run = Run(Evaluation(program, case))
        for name in derived(world):
            if is_sound(cells := expected_cells(world, name)):
                for row, _ in list(cells)[:1]:
                    assert name in str(wellcited.Result(run).explain(name, row)), (seed, name)
            else:
                with pytest.raises(wellcited.InputError, match="help: "):
                    checked(run.evaluation, name)
                    pytest.fail(f"seed {seed}: {name}")


@pytest.mark.parametrize("seeds", BATCHES)
def test_a_what_if_is_the_same_as_editing_the_rule(seeds):
    report = "report\n  lead limit\n"
    for seed, world, *_ in drawn(seeds)[::3]:
        edited = replace(world, figures=world.figures | {"limit": parameter("limit", "0.2")})
        what_if = run_case(*opened(world, report), {"limit": 0.2}).evaluation
        for name in derived(world):
            assert actual_cells(what_if, name) == expected_cells(edited, name), (seed, name)


@pytest.mark.parametrize("seeds", BATCHES)
def test_other_rules_give_what_they_would_afresh_however_much_was_worked_out_under_the_old(seeds):
    for seed, world, program, case in drawn(seeds)[::2]:
        edited = replace(world, figures=world.figures | {"limit": parameter("limit", "0.2")})
        other, expected = opened(edited)[0], {name: expected_cells(edited, name) for name in derived(world)}
        for asked in (derived(world), derived(world)[-2:]):
            old = Evaluation(program, case)
            for name in asked:
                old.value(name)
            new = old.under(other, ["limit"])
            for name in derived(world)[::-1]:
                assert actual_cells(new, name) == expected[name], (seed, name)


def scaled(world, name, factor):
    figure = world.figures[name]
    rules = [replace(it, value=("scale", it.value, factor)) for it in figure.rules]
    return replace(world, figures=world.figures | {name: replace(figure, rules=tuple(rules))})


@pytest.mark.parametrize("seeds", BATCHES)
def test_headroom_ends_where_a_direct_run_changes(seeds):
    found = 0
    for seed, world, *_ in drawn(seeds):
        single = [it.name for it in world.figures.values() if it.type == "number" and not it.table]
        single = [name for name in single if name in derived(world) and not world.figures[name].yearly]
        now = world.figure(single[-1], None, None) if single else None
        if not isinstance(now, Fraction):
            continue
        test = (">=", named(single[-1]), constant(round(now, 2) - Fraction("0.25")))
        grade = Figure(
            "grade",
            "Grade",
            "derived",
            (Rule("grade", None, ("if", test, constant('"A"'), constant('"B"'))),),
        )
        world = replace(world, figures=world.figures | {"grade": grade})
        run = run_case(*opened(world, f'report\n  lead grade\n  headroom "It" in {single[0]}\n'))
        for margin in filter(None, headroom(run)[0].margins):
            found += 1
            holds = 1 - Fraction(round(margin.fall * 1000), 1000)
            grades = [
                scaled(world, single[0], it).figure("grade", None, None)
                for it in (holds, holds - Fraction(1, 1000))
            ]
            assert grades == ['"A"', FAULT if margin.becomes == "none" else f'"{margin.becomes}"'], seed
    assert found >= len(seeds) // 20


@pytest.mark.parametrize("seeds", BATCHES)
def test_a_solution_reaches_its_target(seeds):
    solved = 0
    for seed, world, *_ in drawn(seeds):
        single = [it for it in map(world.figures.get, derived(world)) if it.type == "number"]
        for name in [it.name for it in single if not (it.table or it.yearly)][-2:]:

            def at(rate, world=world, name=name):
                return replace(world, case=world.case | {"rate": Fraction(rate)}).figure(name, None, None)

            if not isinstance(target := at("0.75"), Fraction) or at("0.5") == target:
                continue
            rule = f"  v = the rate from 0.5 to 1 at which {name} reaches ({float(target)!r})\n"
            rule += "report\n  lead v\n"
            try:
                found = run_case(*opened(world, rule)).evaluation.value("v").at()
            except wellcited.WellcitedError:
                continue
            solved += 1
            # At the foot of a step, the last digit decides which side a rate is on.
            near = [at(f"{found + shift:.10f}") for shift in (0, 1e-9)]
            assert pytest.approx(target, rel=1e-6, abs=1e-7) in near, seed
    assert solved >= len(seeds) // 50


def as_rule_text(working):
    return re.sub(r"(?<=\d),(?=\d{3})|\bthe ", "", working).replace(" x ", " * ")


@pytest.mark.parametrize("seeds", BATCHES)
def test_each_printed_working_parses_and_gives_its_value(seeds):
    workings = {}
    for _, world, program, case in drawn(seeds):
        evaluation = Evaluation(program, case)
        for figure in (world.figures[name] for name in derived(world)):
            if (
                figure.type != "number"
                or figure.yearly
                or not is_sound(actual_cells(evaluation, figure.name))
            ):
                continue
            for row in range(evaluation.rows(figure.table)):
                value = evaluation.value(figure.name).at(row)
                for ground in derive(subject_of(evaluation, figure.name, row)).grounds:
                    is_arithmetic = not re.search(
                        r" over |looked up|waterfall| with| in |none", ground.working
                    )
                    if ground.standing is Standing.DECIDED and is_arithmetic:
                        workings[ground.working] = value
    rules = "".join(f"  v{number} = {as_rule_text(text)}\n" for number, text in enumerate(workings))
    figures = wellcited.run({}, criteria=program_of(f"paragraph 1\n{rules}")).figures
    assert len(workings) > len(seeds) // 2
    for number, (text, value) in enumerate(workings.items()):
        assert figures[f"v{number}"] == pytest.approx(value, rel=0.002, abs=1e-12), text
