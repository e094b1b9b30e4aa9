"""`relief homework`: its key against the solvers, brute force and the sheet's own rule."""

import csv
import io
import json
import os
import re
import subprocess
import sys
import zipfile

import pytest

from solver import read_scenario
from solver.cli import main
from solver.files.handouts.homework import homework_files, homework_zip, sheets_page
from solver.teaching.homework import problems
from tests.brute_force import brute_force
from tests.shared import ROOT


def relief(*arguments):
    with pytest.raises(SystemExit) as ended:
        main(list(map(str, arguments)))
    return ended.value.code


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def many():
    return list(problems(60, 5))


def test_the_key_holds_what_the_solvers_and_brute_force_give(tmp_path):
    folder, plan = tmp_path / "new" / "week 1", tmp_path / "plan.json"
    assert relief("homework", "--students", 8, "--seed", 3, "--out", folder) == 0
    rows = list(csv.DictReader((folder / "key.csv").read_text(encoding="utf-8").splitlines()))
    assert len(rows) == 8
    for row in rows:
        for method, column in (("greedy", "greedy"), ("exact", "optimum")):
            assert relief("solve", folder / row["file"], "--method", method, "--out", plan) == 0
            assert json.loads(plan.read_text(encoding="utf-8"))["objective"] == int(row[column])
        assert brute_force(read_scenario(folder / row["file"])) == int(row["optimum"])
        assert (folder / row["sheet"]).is_file()


def test_every_problem_is_its_own_and_beats_greedy_in_whole_numbers(many):
    workings = set()
    for problem in many:
        greedy, best = problem.greedy.plan, problem.exact.plan
        assert 0 < brute_force(problem.scenario) == best.objective < greedy.objective
        assert sum(t.visit.weight * t.visit.tardiness for t in problem.best_turns) == best.objective
        assert problem.orders[problem.greedy_order] == greedy.objective
        assert all(visit.start % 1 == 0 for visit in greedy.visits)
        workings.add(tuple(sorted((visit.start, visit.tardiness) for visit in greedy.visits)))
    assert len(workings) == len(many)


def by_hand(sheet):
    """Greedy's order and total, from the printed tables and the printed rule alone."""
    rows = [re.findall(r"<t[dh].*?>(.*?)</t[dh]>", row) for row in sheet.split("<tr>")]
    routes, stock = [], []
    for row in rows:
        if len(row) == 9 and row[2].isdigit():
            routes += [[]] if row[0] else []
            routes[-1].append((row[1].split()[1], *map(int, row[2:])))
        elif len(row) == 4 and row[2].isdigit():
            stock += [(row[1], int(row[2]))] * int(row[3])
    free, order, total = [0] * len(routes), [], 0

    def pick(team):
        _, trip, west, east, need, _, due, _ = routes[team][0]
        units = sorted((at + (west if dc == "West" else east), at, dc) for dc, at in stock)[:need]
        return max(free[team] + trip, units[-1][0]), due, team, units

    while any(routes):
        start, due, team, units = min(pick(team) for team, route in enumerate(routes) if route)
        name, *_, work, _, priority = routes[team].pop(0)
        for _, at, dc in units:
            stock.remove((dc, at))
        free[team] = start + work
        order, total = [*order, name], total + priority * max(0, free[team] - due)
    return tuple(order), total


def test_the_sheet_alone_leads_to_the_keys_greedy_plan(many):
    for problem in many:
        expected = problem.greedy_order, problem.greedy.plan.objective
        assert by_hand(sheets_page([problem])) == expected


def test_sheets_differ_only_in_their_data_and_name_no_seed():
    files = homework_files(list(problems(3, 987654)), 987654)
    handed_out = {name: data.decode() for name, data in files.items() if "students/" in name}
    assert set(files) - set(handed_out) == {"key.csv", "key.html"}
    assert not any("987654" in text or "optimum" in text for text in handed_out.values())
    sheets = [text for name, text in handed_out.items() if re.search(r"\d\.html", name)]
    data = r"(?s)<h2>Hospitals and batches.*?<h2>|Problem \d"
    assert len(set(sheets)) == 3 and len({re.sub(data, "", sheet) for sheet in sheets}) == 1


def test_a_seed_gives_one_set_with_nothing_compiled_and_in_the_zip(tmp_path, many):
    command = [sys.executable, "-m", "solver", "homework", "--students=3", "--seed=5"]
    cache = tmp_path / "cache"
    env = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run([*command, f"--out={tmp_path / 'set'}"], cwd=ROOT, env=env, check=True)
    assert contents(cache) == {}
    with zipfile.ZipFile(io.BytesIO(homework_zip(many[:3], 5))) as archive:
        assert contents(tmp_path / "set") == {
            name: archive.read(name) for name in archive.namelist()
        }
    assert next(problems(1, 6)).scenario != many[0].scenario


@pytest.mark.parametrize(
    ("there", "options", "message"),
    [
        ("notes.txt", ["--students", 0], "Give 1 to 1,000"),
        ("notes.txt", ["--students", 1001], "Give 1 to 1,000"),
        ("notes.txt", ["--students", 2, "--seed", -1], "The seed is -1"),
        ("a/set/key.csv", ["--students", 2], "already holds homework"),
        ("a/set/students/problem-009.json", ["--students", 2], "already holds homework"),
        ("a/set/students", ["--students", 2], "is a file, not a folder"),
        ("a/set", ["--students", 2], "is a file, not a folder"),
        ("a", ["--students", 2], "is a file, not a folder"),
    ],
)
def test_bad_input_changes_nothing(tmp_path, capsys, there, options, message):
    (tmp_path / there).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / there).write_bytes(b"mine")
    before = set(tmp_path.rglob("*"))
    assert relief("homework", *options, "--out", tmp_path / "a" / "set") == 2
    assert message in capsys.readouterr().err
    assert set(tmp_path.rglob("*")) == before and contents(tmp_path) == {there: b"mine"}
