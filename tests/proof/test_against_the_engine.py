"""On generated rule sets, the prover never rules out what the engine does."""

import os
from functools import cache

import wellcited
from random_rules import Drawer, case_data, rule_text
from support import program_of
from wellcited.engine.columns.cells import cell
from wellcited.engine.evaluator import Evaluation
from wellcited.engine.runs import results
from wellcited.engine.trace import find_faults, reference
from wellcited.inputs.loading import open_case
from wellcited.language.program import plain
from wellcited.proof import prove_rules
from wellcited.proof.example_text import literal
from wellcited.proof.logic import TRUE, Solver, all_of, exact, some_of
from wellcited.proof.symbolic import AnyCase, SymbolicEvaluation
from wellcited.proof.symbolic.symbolic_cells import constant

# Set WELLCITED_SEEDS higher for a longer search.
SEEDS = range(int(os.environ.get("WELLCITED_SEEDS", 300)))


@cache
def drawn(seed):
    world = Drawer(seed).world()
    text = rule_text(world.figures)
    try:
        return text, Evaluation(*open_case(case_data(world.case), program_of(text)))
    except wellcited.RuleError:
        return None


def runs(seeds):
    return [(seed, *found) for seed in seeds if (found := drawn(seed))]


def derived(run):
    figures = run.program.figures.values()
    return [
        it for it in figures if it.role == "derived" and run.rows(it.table) and run.knows_extent(it.table)
    ]


def agrees(symbolic, value, type, row, year):
    """That the prover's cell is the engine's."""
    flags = [
        it.equals(bool(cell(mask, row, year)))
        for it, mask in zip(symbolic[1:], (value.unknown, value.blank), strict=True)
    ]
    if (found := value.at(row, year)) is None:
        return all_of(flags)
    expected = constant(found, type).data
    is_near = abs(symbolic.data - expected) <= abs(expected) * 1e-9 + 1e-9 if type.kind == "number" else None
    return all_of([*flags, symbolic.data.equals(expected) if is_near is None else is_near])


def is_ruled_out(run, figure):
    """Whether the prover, told the whole case, denies that a figure is what the engine says."""
    program, root = run.program, SymbolicEvaluation(run.program, AnyCase())

    def cells(figure):
        for row in range(run.rows(figure.table)):
            key = run.extent_key(figure.table) if figure.table else None
            at = constant(run.value(key).at(row), program.figures[key].type).data if key else exact(row)
            for year in range(run.years() if figure.yearly else 1):
                place = (
                    {figure.table: at, None: exact(run.first_year() + year)}
                    if figure.table
                    else {None: exact(run.first_year() + year)}
                )
                yield agrees(root.value(figure.name, place), run.value(figure.name), figure.type, row, year)

    def only_its_rows(use):
        table = root.case.table_of(use)
        return use.equals(some_of(map(use.parts[0].equals, range(run.rows(table))))) if table else TRUE

    facts = [it for it in program.figures.values() if it.role == "fact"]
    given = [
        root.supplied(it, {it.table: exact(row)}).blank.equals(bool(cell(run.supplied(it).blank, row)))
        for it in facts
        for row in range(run.rows(it.table))
    ]
    formula = all_of([*given, *(each for it in (*facts, figure) for each in cells(it))])
    return Solver().ask(formula, 10, 300_000, only_its_rows).is_never


def test_no_value_blank_or_fault_that_the_engine_gives_is_ruled_out():
    for seed, _, run in runs(SEEDS[::15]):
        assert [it.name for it in derived(run) if is_ruled_out(run, it)] == [], seed


def broken_claims(run):
    """That each figure is never what it is in its first cell."""
    for figure in derived(run):
        name, value = figure.name, run.value(figure.name)
        if cell(value.blank, 0):
            yield figure, f"{name} is given"
        elif (found := plain(value.at(), figure.type)) is not None and figure.type.kind == "number":
            yield figure, f"(size of ({name} - ({literal(found, figure.type)}))) > 0.000001"
        elif found is not None:
            yield figure, f"{name} is not {literal(value.at(), figure.type)}"


def test_a_claim_that_a_case_breaks_is_never_proved():
    standings = []
    for seed, text, run in runs(SEEDS[::40]):
        lines = (
            f"  always {it.name}_claim: {claim}\n"
            for it, claim in broken_claims(run)
            if it.name.count(".") < 2
        )
        proof = prove_rules(program_of(text + "".join(lines)), divisions=False)
        standings += [each.standing for each in proof.findings if each.topic == "claim"]
        assert "proved" not in standings, seed
    assert standings.count("refuted") > 0.8 * len(standings) > 0


def test_a_clash_or_a_gap_that_a_case_shows_is_never_proved_away():
    topics, shown = {"case/clash": "clash", "case/no-rule": "gap"}, 0
    for seed, _, run in runs(SEEDS):
        faults = find_faults(reference(run, name, run.value(name).faulty) for name in results(run.program))
        for fault in (each for each in faults if each.code in topics):
            shown += 1
            findings = prove_rules(run.program, divisions=False).findings
            own = (it for it in findings if it.topic == topics[fault.code] and it.subject in fault.message)
            assert any(each.standing != "proved" for each in own), seed
    assert shown
