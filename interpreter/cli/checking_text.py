"""What `test` prints of coverage and mutants."""

from collections.abc import Iterator, Sequence

from ..language.program import Paragraph, Program
from ..review.examples import Coverage, Item, Mutation
from .printing import aligned


def coverage_lines(program: Program, found: dict[Paragraph, Coverage]) -> Iterator[str]:
    rules = [item for each in found.values() for item in each.rules]
    branches = [item for each in found.values() for item in each.branches]
    rows = [[str(paragraph), _tally(each.rules), _tally(each.branches)] for paragraph, each in found.items()]
    yield f"Coverage of {program.name} {program.edition}"
    yield from (f"  {line}" for line in aligned([["Paragraph", "Rules", "Branches"], *rows], right=[1, 2]))
    for paragraph, each in found.items():
        for item in (item for item in (*each.rules, *each.branches) if not item.exercised):
            yield f"  not exercised: {item.description}"
            yield f"    {item.span}, in paragraph {paragraph}"
    shares = [
        _share(sum(item.exercised for item in items), len(items), noun)
        for items, noun in ((rules, "rule"), (branches, "branch"))
    ]
    yield f"  The examples exercise {shares[0]} and {shares[1]}."


def mutation_lines(program: Program, mutation: Mutation) -> Iterator[str]:
    yield f"Mutants of {program.name} {program.edition}"
    for mutant in mutation.survivors:
        yield f"  not noticed: {mutant.change}"
        yield f"    {mutant.span}{f', in paragraph {mutant.paragraph}' if mutant.paragraph else ''}"
    yield f"  The examples notice {_share(mutation.noticed, mutation.total, 'mutant')}."


def _tally(items: Sequence[Item]) -> str:
    return f"{sum(item.exercised for item in items)} of {len(items)}" if items else "-"


def _share(part: int, whole: int, noun: str) -> str:
    """Rounded down, so that 100% means all."""
    plural = noun if whole == 1 else f"{noun}es" if noun.endswith("ch") else f"{noun}s"
    return f"{part:,} of {whole:,} {plural}" + (f" ({100 * part // whole}%)" if whole else "")
