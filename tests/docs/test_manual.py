"""The manual agrees with the product."""

import re
import shlex
import tomllib
from itertools import chain

import pytest
from packaging.requirements import Requirement

from lexspark.cli.commands import COMMANDS
from lexspark.cli.flags import options_for, parse
from lexspark.warehouse.tables import SCHEMAS, columns
from tests.docs.commands_page import page
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
every_page = pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))


def read(path):
    return (ROOT / path).read_text("utf-8")


def test_the_commands_page_is_current():
    """A released flag stays for good, so look at what this diff removes."""
    assert read("docs/commands.md") == page()


@every_page
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(path)):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", read(linked).lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert not [path.name for path in PAGES[2:] if f"docs/{path.name}" not in read("README.md")]


def test_shown_commands_are_valid():
    blocks = re.findall(r"(?s)```(?:sh|console)\n(.*?)```", "".join(map(read, PAGES)))
    shown = re.findall(r"lexspark ([a-z][^|>#\n]*)", "".join(blocks).replace("\\\n", ""))
    assert len(shown) > 30
    for command, *arguments in map(shlex.split, shown):
        if "--config" not in arguments:
            parse(command, arguments)


def test_named_flags_exist():
    others = ("docs/benchmarks.md", "docs/kenlm-srilm.md")  # they name other programs' flags
    text = "".join(read(path) for path in PAGES if not str(path).endswith(others))
    named = set(re.findall(r"`--(?:no-)?([a-z-]+)", text))
    known = {each.flag[2:] for command in COMMANDS for each in options_for(command).values()}
    foreign = {"name", "help", "config", "archives", "files", "self-loop-scale"}
    assert named - known <= foreign


@pytest.mark.parametrize("table", SCHEMAS)
def test_every_table_and_column_is_described(table):
    (row,) = re.findall(rf"(?m)^\| `{table}` .*", read("docs/tables.md"))
    inherited = columns("articles") if table == "duplicates" else []
    listed = [name for name in columns(table) if not re.fullmatch(r"life_[2-6]", name)]
    assert not [name for name in listed if f"`{name}`" not in row and name not in inherited]


def test_every_dependency_has_its_licence_listed():
    project = tomllib.loads(read("pyproject.toml"))["project"]
    wanted = [*project["dependencies"], *chain(*project["optional-dependencies"].values())]
    names = {Requirement(each).name for each in wanted} - {"lexspark"}
    assert not [name for name in names if f"`{name}`" not in read("docs/licences.md")]


def test_every_key_of_the_manifest_and_of_run_is_described(cli, example_warehouse):
    printed = cli("run", "--warehouse", example_warehouse, "--json").json
    page = read("docs/release.md")
    assert not [key for key in [*printed, *printed["manifest"]] if f"| `{key}" not in page]
