"""The docs' examples run, their links lead somewhere, and they name the real options."""

import json
import re
import shlex
from os.path import normpath
from pathlib import Path

import pytest
from typer.main import get_command

import solver
from solver.cli import main, relief
from solver.model.samples import SAMPLES
from tests.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# These run until stopped, or for minutes. Their own tests start them.
LONG_COMMANDS = ("app", "study")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language, pattern=""):
    found = [page for page in PAGES if re.search(pattern or ".", "".join(blocks(page, language)))]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pages_with("python")
def test_python_examples_run(page):
    scenario = SAMPLES["example-dp"].load()
    names = {"scenario": scenario, "result": solver.solve(scenario)}
    for block in blocks(page, "python"):
        exec(block, names)


@pages_with("sh", rf"(?m)^relief (?!{'|'.join(LONG_COMMANDS)})")
def test_commands_run(page, tmp_path):
    (tmp_path / "news.csv").write_text("".join(blocks(page, "csv")), encoding="utf-8")
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True) or [""]
        if program == "relief" and arguments[0] not in LONG_COMMANDS:
            with pytest.raises(SystemExit) as ended:
                main([str(ROOT / word) if word.startswith("data/") else word for word in arguments])
            assert not ended.value.code, line


def test_the_example_scenario_solves():
    example = json.loads(blocks(ROOT / "docs" / "formats.md", "json")[0])
    (visit,) = solver.solve(solver.Scenario.from_dict(example)).plan.visits
    assert visit.start == 4.5


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in solver.__all__ if not re.search(rf"\b{name}\b", text)] == []


def test_the_options_in_the_docs_are_those_of_the_commands():
    commands = get_command(relief).commands.values()
    options = [option for command in commands for option in command.params]
    real = {(option.secondary_opts or option.opts)[0] for option in options}
    # The benchmarks have options of their own, and --nthreads is Dask's.
    text = "".join(p.read_text(encoding="utf-8") for p in PAGES if p.name != "benchmarks.md")
    named = set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))
    assert named - {"--help", "--nthreads"} == {name for name in real if name.startswith("--")}


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def links(page):
    """Each link and picture within the project, as a path and an anchor."""
    text = re.sub(r"`[^`]*`", "", prose(page))
    found = re.findall(r"(?:\]\(|src=\")(?!https?:)([^)#\"\s]*)#?([^)\"\s]*)", text)
    return [(Path(normpath(page.parent / file)) if file else page, at) for file, at in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    for target, anchor in links(page):
        # By name, as some systems would forgive a wrong capital.
        assert target.name in [path.name for path in target.parent.glob("*")], target
        assert target.is_relative_to(ROOT), target
        if anchor:
            assert anchor in anchors(target), target


def test_the_readme_leads_to_every_page_and_picture():
    reached = [ROOT / "README.md"]
    for page in reached:
        if page in PAGES:
            reached += {target for target, _ in links(page)} - set(reached)
    assert {*PAGES, *(ROOT / "docs").rglob("*.png")} - set(reached) == set()
