"""The folder's cases, a new one from dropped files, and a case as its own text."""

from pathlib import Path

from ..diagnostics import Code, WellcitedError
from ..inputs.drafting import with_value
from ..language import with_plain_line_ends
from ..starters import blank_case, case_from, new_case
from .case_text import CaseText
from .desk import Desk, Rules
from .handlers import Ask, Reply, handles, link


@handles("cases", is_page=True)
def cases_page(ask: Ask) -> Reply:
    return ask.html("cases", desk=ask.desk, usual=ask.desk.usual_rules)


@handles("start_case", lane="long")
def start_case(ask: Ask) -> Reply:
    desk, rules, name = ask.desk, ask.desk.rules(ask["set"]), ask["name"].strip()
    ask.stage("Starting the case")
    if ask["from"] == "example":
        page, path = "result", new_case(rules.location, desk.vacant("cases", name or f"{rules.name}-example"))
    elif ask["from"] == "nothing":
        page, path = "inputs", blank_case(rules.location, desk.vacant("cases", name or "new-case"))
    else:
        files = desk.uploaded(ask.values.get("uploads"))
        ask.stage("Reading your files")
        page, path = "files", desk.vacant("cases", name or files[0].stem) / "case.toml"
        _draft(desk, rules, path.parent, files)
    case = CaseText(desk, desk.name_of(path))
    case.save(with_value(case.text, ("name",), name or case.name), case.version)
    return {"go": link(page, case=case.file)}


@handles("text", is_page=True)
def text_page(ask: Ask) -> Reply:
    return ask.html("text", case=CaseText(ask.desk, ask["case"]))


@handles("save_text")
def save_text(ask: Ask) -> Reply:
    case = CaseText(ask.desk, ask["case"])
    case.refuse_if_changed(ask["version"], "copy what you need, and press “Discard my edits” to see it")
    case.save(with_plain_line_ends(ask["text"]), ask["version"])
    return {"go": link("result", case=ask["case"])}


def _draft(desk: Desk, rules: Rules, folder: Path, files: list[Path]) -> None:
    """Files in which no table is recognised wait beside an empty case, for the user to say what they hold."""
    try:
        case_from(rules.location, folder, files)
    except WellcitedError as error:
        if error.diagnostics[0].code is not Code.HEADER:
            raise
        blank_case(rules.location, folder)
        for each in files:
            desk.move(each, desk.vacant(desk.name_of(folder), each.stem, each.suffix))
