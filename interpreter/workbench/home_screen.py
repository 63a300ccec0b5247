"""The first screen: the three jobs or, in an empty folder, the examples."""

from ..diagnostics import Code, refusal
from ..starters import copy_sample, sample_folders
from .handlers import Ask, Reply, handles, link


@handles("home", is_page=True)
def home(ask: Ask) -> Reply:
    desk = ask.desk
    own = [each for each in desk.rule_sets if not each.is_shipped]
    return ask.html("home", cases=desk.cases, own=own, samples=sample_folders())


@handles("copy_example")
def copy_example(ask: Ask) -> Reply:
    if not (source := sample_folders().get(ask["sample"])):
        raise refusal(
            Code.USAGE, f"there is no example called {ask['sample']}", cure="choose one on the page"
        )
    copy_sample(source, folder := ask.desk.vacant(".", source.name))
    first = ask.desk.listed(min(folder.rglob("case.toml")))
    return {"go": link("rules", set=first.rules and first.rules.key)}
