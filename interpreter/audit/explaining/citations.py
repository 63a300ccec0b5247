"""The paragraphs that decided a figure, row by row."""

from collections.abc import Sequence

import numpy as np

from ...engine.columns import EVERYWHERE, NOWHERE, Cells, Mask, anywhere, either, expand, fit
from ...engine.evaluator import Evaluation
from ...language.program import Paragraph, Role


def cited(evaluation: Evaluation, name: str) -> dict[Paragraph, Mask]:
    """For each paragraph that decided any row of a figure, those rows."""
    figure, decision = evaluation.program.figures[name], evaluation.decision(name)
    deciding = [(rule.paragraph, decision.applied.get(rule.name, NOWHERE)) for rule in figure.rules]
    deciding.append((figure.judgment, decision.judged.rows))
    if decision.assumed and figure.role is not Role.FACT:
        deciding.append((figure.judgment or figure.paragraph, EVERYWHERE))
    found: dict[Paragraph, Mask] = {}
    for paragraph, mask in deciding:
        if paragraph and anywhere(mask):
            found[paragraph] = either(found.get(paragraph, NOWHERE), fit(mask, True, False))
    if len(found) < 2:
        return found
    return {paragraph: found[paragraph] for paragraph in evaluation.program.paragraphs if paragraph in found}


def cited_in(evaluation: Evaluation, name: str, rows: Sequence[int] | Cells) -> list[Paragraph]:
    """The paragraphs that decided any of these rows."""
    masks = cited(evaluation, name).items() if len(rows) else ()
    return [it for it, mask in masks if len(mask) == 1 or np.count_nonzero(mask.take(rows))]


def citations_by_row(evaluation: Evaluation, name: str) -> tuple[Cells, list[list[str]]]:
    """A code for each row, and the citations that each code stands for."""
    count = evaluation.rows(evaluation.program.figures[name].table)
    codes: Cells = np.zeros(count, np.intp)
    meanings: list[list[str]] = [[]]
    for paragraph, mask in cited(evaluation, name).items():
        rows = expand(mask, count)[:, 0]
        present = np.flatnonzero(np.bincount(codes[rows], minlength=len(meanings)))
        extended = np.zeros(len(meanings), np.intp)
        extended[present] = len(meanings) + np.arange(len(present))
        meanings += [[*meanings[code], paragraph.citation] for code in present]
        codes = np.where(rows, extended[codes], codes)
    return codes, meanings
