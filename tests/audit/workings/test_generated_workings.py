"""The workings of generated rule sets give the engine's figures in LibreOffice, before and after a change."""

import os
import random
from dataclasses import replace

import pytest

import wellcited
from random_rules import AMOUNTS, Drawer, case_data, rule_text
from spreadsheet import agree, differences, recalculated, soffice
from support import program_of
from wellcited.audit.rendering import workbook
from wellcited.audit.workings import Workings
from wellcited.engine.columns import cell, single
from wellcited.engine.evaluator import Evaluation
from wellcited.engine.runs import Run
from wellcited.inputs.loading import open_case

# Set WELLCITED_SEEDS higher for a longer search.
SEEDS = range(int(os.environ.get("WELLCITED_FIRST_SEED", 0)), int(os.environ.get("WELLCITED_SEEDS", 40)))


def cells_of(evaluation, name):
    figure, value = evaluation.program.figures[name], evaluation.value(name)
    years = evaluation.years() if figure.yearly else 1
    places = [(row, year) for row in range(evaluation.rows(figure.table)) for year in range(years)]
    found = [
        value.at(*at) if not cell(value.unknown, *at) else "none" if cell(value.blank, *at) else "n/a"
        for at in places
    ]
    return [figure.type.options[it] if figure.type.choice and not isinstance(it, str) else it for it in found]


@pytest.fixture(scope="module")
def worlds(tmp_path_factory):
    """For each seed: its workbook's path, that recalculated, and that changed with the engine's answer."""
    soffice()
    folder, jobs, found = tmp_path_factory.mktemp("generated"), [], []
    for seed in SEEDS:
        world = Drawer(seed).world()
        derived = [name for name, figure in world.figures.items() if figure.role == "derived"]
        try:
            program = program_of(f"{rule_text(world.figures)}report\n  show {', '.join(derived)}\n")
        except wellcited.RuleError:
            continue
        evaluation = Evaluation(*open_case(case_data(world.case), program))
        with workbook(path := folder / f"{seed}.xlsx") as book:
            (workings := Workings(Run(evaluation), {})).write(book)
        draw, changes = random.Random(seed), {}
        for name in draw.sample(["rate", "fee", "floor", "limit", "margin", "bank.size", "loan.pledge"], 3):
            cells = name.replace(".", "_") + "_given" * (name == "floor" and "floor" not in world.case)
            if cells in workings.names:
                changes[cells] = float(draw.choice(AMOUNTS))
                evaluation = evaluation.setting(name, single(changes[cells], program.figures[name].type), "")
        jobs += [(path, {}), (path, changes)]
        found.append((seed, path, derived, replace(evaluation)))
    books = recalculated(jobs, folder)
    return [(*each, books[2 * number], books[2 * number + 1]) for number, each in enumerate(found)]


def test_every_formula_gives_the_value_that_is_stored_with_it(worlds):
    wrong = {}
    for seed, path, _, _, book, _ in worlds:
        # These cases have faults that a run would stop at, and the status says so.
        found = [it for it in differences(path, book) if it[1] != "A1" and it[2] != "Results that show n/a"]
        wrong |= {seed: found[:2]} if found else {}
    assert wrong == {}
    assert len(worlds) > 0.7 * len(SEEDS)


def test_after_a_change_a_figure_is_the_engines_or_says_that_it_is_not_known(worlds):
    wrong, known, lost = {}, 0, 0
    for seed, _, derived, evaluation, _, book in worlds:
        for name in derived:
            names = {name.replace(".", "_"), f"_{name}"} & set(book.names)
            if not names:
                continue
            found, expected = book[names.pop()], cells_of(evaluation, name)
            if set(found) == {"n/a"}:
                lost += sum(it != "n/a" for it in expected)
                continue
            for ours, theirs in zip(found, expected, strict=True):
                known, lost = known + (ours != "n/a"), lost + (ours == "n/a" != theirs)
                if ours != "n/a" and not agree(ours, theirs):
                    wrong.setdefault(seed, (name, found, expected))
    assert wrong == {}
    assert known > 5 * lost
