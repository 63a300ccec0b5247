"""A regression as JUnit XML, which build servers show."""

import re
from collections import Counter
from itertools import islice
from xml.etree import ElementTree

from .baseline_check import CURES, MOVED, CaseRegression, Regression

MOST_MOVES = 200

_NOT_XML = re.compile("[^\t\n\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def junit_xml(regression: Regression) -> bytes:
    root = ElementTree.Element("testsuites")
    suite = _add(root, "testsuite", name="wellcited regress")
    for case in regression.cases:
        test = _add(suite, "testcase", name=case.name, classname=case.file)
        if case.errors:
            _add(test, "error", "\n\n".join(case.errors), message=case.errors[0].partition("\n")[0])
        elif not case.passed:
            message = (
                f"results moved: {case.cause}"
                if case.status == MOVED
                else f"{case.status}: {CURES[case.status]}"
            )
            _add(test, "failure", "\n".join(_lines(case)), message=message)
    for file, reason in regression.skipped.items():
        _add(_add(suite, "testcase", name=file, classname=file), "skipped", message=reason)
    tags = Counter(each.tag for each in suite.iter())
    counts = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    suite.attrib |= {name: str(tags[tag]) for name, tag in counts.items()}
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _lines(case: CaseRegression) -> list[str]:
    lines = [f"out of scope ({side}): {reason}" for side, reason in case.out_of_scope.items()]
    lines += [f"{it.subject}: {it.old_text} -> {it.new_text}" for it in islice(case.moves(), MOST_MOVES)]
    more = sum(len(column.ids) for column in case.columns) - MOST_MOVES
    return lines + ([f"and {more:,} more"] if more > 0 else [])


def _add(parent: ElementTree.Element, tag: str, text: str = "", **attributes: str) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag, {name: _fit(value) for name, value in attributes.items()})
    element.text = _fit(text) or None
    return element


def _fit(text: str) -> str:
    return _NOT_XML.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
