"""The public surface as plain statements. A later release may add to them, and may take none away."""

import dataclasses
import inspect
import shutil
from enum import Enum
from functools import cached_property

import typer

import wellcited
from support import cli, edit, rules_folder
from wellcited.audit.explaining import results
from wellcited.cli.commands import app
from wellcited.language import library

# The keys of these objects are names that the rules or the case chose.
_NAMED = {"figures", "tables", "what_if", "units", "cites", "rows[]"}

_RULES = """
paragraph 1
  | Wells are valued each year.
  parameter share = 25%
paragraph 2
  | Half is counted.
  parameter half = 50%
"""
_OLD = "1. Wells are valued each year at 25% of their cost.\n\n2. Half of the value is counted for lenders.\n"
_NEW = (
    "1. This article was republished after a review.\n\n"
    "2. Wells are valued each year at 30% of their cost.\n\n3. Half of the value is counted for lenders.\n"
)


def python():
    for name in wellcited.__all__:
        it = getattr(wellcited, name)
        yield name
        if not inspect.isclass(it):
            yield from _signature(name, it)
            continue
        yield from (f"{name} is a kind of {base.__name__}" for base in it.__mro__[1:-1])
        if dataclasses.is_dataclass(it):
            fields = (each.name for each in dataclasses.fields(it) if each.repr)
            yield from (f"{name}.{field}" for field in fields if not field.startswith("_"))
        for member, value in inspect.getmembers(it, lambda value: not inspect.isbuiltin(value)):
            if member.startswith("_"):
                continue
            if inspect.isfunction(value):
                yield from _signature(f"{name}.{member}", value)
            elif isinstance(value, property | cached_property):
                yield f"{name}.{member}"


def _signature(name, function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    yield f"{name} needs only ({', '.join(each.name for each in parameters if each.default is each.empty)})"
    for place, each in enumerate(parameters, 1):
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{name} takes {each.name} in place {place}"
        if each.kind is not each.POSITIONAL_ONLY:
            yield f"{name} takes {each.name}={'' if each.default is each.empty else repr(each.default)}"


def commands(command=None, name="wellcited"):
    command = command or typer.main.get_command(app)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each not in arguments]
    needed = [each.metavar if each in arguments else each.opts[0] for each in command.params if each.required]
    yield f"{name} needs only ({', '.join(needed)})"
    yield from (f"{name} takes {each.metavar} in place {place}" for place, each in enumerate(arguments, 1))
    for each in options:
        choices = type(each.default) if isinstance(each.default, Enum) else ["VALUE"]
        values = [""] if each.is_flag else choices
        yield from (f"{name} {flag} {value}".strip() for flag in each.opts for value in values)
        yield from [f"{name} {each.opts[0]} may be repeated"] * each.multiple
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def reported():
    for name, editions in library.shipped().items():
        for edition in editions:
            program = library.load(f"{name}@{edition}")
            for table in (None, *results.reported_tables(program)):
                for figure in results.reported(program, table):
                    kind = results.unit_name(figure) or figure.type.kind.name.lower()
                    yield f"{name}@{edition} reports {figure.name}: {kind}{' by year' * figure.yearly}"


def json_keys(stored, scratch):
    """Of each command's JSON, on the stored rules and cases."""
    rules = stored / "rules" / "sp-ep-recovery@2021-11-10"
    linked = [stored / "linked" / "case.toml", "--criteria", rules, "--set", "pud_share_limit=20%"]
    draft = shutil.copytree(rules, scratch / "draft")
    edit(draft, "parameter pud_share_limit = 25%", "parameter pud_share_limit = 10%")
    edit(draft, 'paragraph 18 "Reserve-based loans"', 'paragraph 18 "Loans against reserves"')
    short = rules_folder(scratch / "short", _RULES)
    old, new = scratch / "old.txt", scratch / "new.txt"
    old.write_text(_OLD)
    new.write_text(_NEW)
    cases = [stored / "cases", "--jobs", 1]
    for arguments in (
        ["run", *linked],
        ["explain", *linked, "instrument.issue_rating", "--id", "RBL"],
        ["diff", rules, draft, *cases],
        ["regress", *cases, "--criteria", draft],
        ["source", short, new],
        ["source", short, new, "--against", old, "--renumber"],
    ):
        outcome = cli(*arguments, "--format", "json")
        assert outcome.status in (0, 1), outcome.err
        yield from _keys(outcome.json, [arguments[0]])


def _keys(data, path):
    """Where a key holds more of its own kind, as in a derivation, the inner ones are not told apart."""
    if isinstance(data, list):
        for each in data:
            yield from _keys(each, [*path[:-1], f"{path[-1]}[]"])
    elif isinstance(data, dict):
        for key, value in data.items():
            is_named = path[0] == "run" and path[-1] in _NAMED and key != "cites"
            step = "*" if is_named or key.isdigit() else key
            yield ".".join([*path, step])
            stems = [each.removesuffix("[]") for each in path]
            outer = path[: stems.index(step, 1)] if step != "*" and step in stems[1:] else path
            yield from _keys(value, [*outer, step])


def surface(stored, scratch):
    parts = {"python": python(), "commands": commands(), "json": json_keys(stored, scratch)}
    return {name: sorted(set(found)) for name, found in {**parts, "reported": reported()}.items()}
