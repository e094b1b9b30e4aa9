"""The docs' examples run, and their links lead somewhere."""

import json
import re
import shlex

import pytest

import solver
from solver.cli import main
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
