import json
import os
import signal
import socket
import subprocess
import sys
from importlib import import_module
from urllib.request import ProxyHandler, build_opener

import openpyxl
import pytest

from solver import NotFoundError, generate, read_plan, read_scenario, solve, write_scenario
from solver.cli import main
from solver.runtime.hosting import is_shared
from tests.files.samples import coast, workbook
from tests.shared import REFERENCE, ROOT

SOLVE = import_module("solver.cli.solve")
COMMAND = [sys.executable, "-m", "solver"]
ENV = {**os.environ, "PYTHONPATH": str(ROOT)}


@pytest.fixture
def relief(capsys, tmp_path, monkeypatch):
    """Runs a command line in a folder that holds coast.json. Gives status, output and errors."""
    monkeypatch.chdir(tmp_path)
    write_scenario(coast(), "coast.json")

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        return ended.value.code, *capsys.readouterr()

    return run


def test_solve_prints_the_answer_and_writes_the_plan(relief):
    status, out, err = relief("solve coast.json --method greedy --out new/plan.json")
    result = read_plan("new/plan.json", coast())
    assert (status, err, result.method) == (0, "", "greedy")
    assert "Late: 1 of 2" in out and "Hôpital Nord (Team A; due Wed 11 Mar 19:00" in out
    assert f"{result.objective:.4f}" in out
    assert relief("solve coast.json --method greedy --out plan.xlsx")[0] == 0
    assert "Visits" in openpyxl.load_workbook("plan.xlsx")


def test_a_written_plan_passes_the_independent_judge(relief):
    relief("generate --hospitals 12 --dcs 2 --teams 3 --seed 1 --out s.json")
    relief("solve s.json --method greedy --out p.json")
    judge = [sys.executable, REFERENCE / "check_plan.py", "s.json", "p.json"]
    assert subprocess.run(judge, capture_output=True).returncode == 0


def test_flags_reach_the_solver(relief, monkeypatch):
    seen = {}

    def spy(scenario, method, **options):
        seen.update(options, method=method)
        return solve(scenario, "greedy")

    monkeypatch.setattr(SOLVE, "find_plan", spy)
    relief("solve coast.json --time-limit 2.5 --seed 7 --optimize-routes --iterations 9")
    wanted = {"method": "auto", "time_limit": 2.5, "seed": 7, "iterations": 9}
    assert seen.items() >= (wanted | {"optimize_routes": True, "allow_shortfall": False}).items()


def test_too_little_supply(relief):
    batch = {"name": "F", "dc": "Airport", "arrival": 2, "quantity": 70}
    write_scenario(coast(batches=[batch]), "short.json")
    status, _, err = relief("solve short.json --out plan.json")
    assert status == 3 and "No plan exists" in err and "50 units short" in err
    assert "--allow-shortfall" in err and not os.path.lexists("plan.json")
    status, out, _ = relief("solve short.json --method greedy --allow-shortfall")
    assert status == 0 and out.index("Unserved: 1 of 2 hospitals\n  Harbour") < out.index("Late")
    assert "  Harbour Clinic\n" in out.partition("more at any DC would cover every hospital.")[0]


@pytest.mark.parametrize(
    ("error", "expected"), [(NotFoundError("None in time"), 3), (ZeroDivisionError("Oops"), 1)]
)
def test_a_failure_prints_its_cause(relief, monkeypatch, error, expected):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(SOLVE, "find_plan", fail)
    status, _, err = relief("solve coast.json")
    assert status == expected and str(error) in err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve absent.json", "absent.json"),
        ("solve coast.json --method magic", "greedy"),
        ("solve coast.json --time-limit 0", "more than 0"),
        ("solve coast.json --time-limit soon", "--time-limit"),
        ("solve", "SCENARIO"),
        ("convert coast.json coast.pdf", ".xlsx"),
        ("generate --hospitals 0 --dcs 1 --teams 1 --out a.json", "number of hospitals"),
        ("sites coast.json --lat a", "Give both"),
        ("sites coast.json --sheet a", 'no sheet "a"'),
        ("app --osrm-url nonsense", "not the address"),
        ("dance", "dance"),
    ],
)
def test_bad_input_or_usage(relief, line, words):
    status, out, err = relief(line)
    assert (status, out) == (2, "") and words in err


@pytest.mark.parametrize("out", [".", "coast.json", "coast.json/plan.json", "plan.csv"])
def test_the_target_is_checked_before_solving(relief, monkeypatch, out):
    monkeypatch.setattr(SOLVE, "find_plan", lambda *_, **__: pytest.fail("It solved"))
    assert relief(f"solve coast.json --out {out}")[0] == 2
    assert read_scenario("coast.json") == coast()


def test_ctrl_c_keeps_the_best_plan(relief, monkeypatch):
    def interrupted(scenario, method, should_stop, **_):
        assert not should_stop()
        signal.raise_signal(signal.SIGINT)
        assert should_stop()
        return solve(scenario, "greedy")

    monkeypatch.setattr(SOLVE, "find_plan", interrupted)
    status, _, err = relief("solve coast.json --out plan.json")
    assert status == 0 and "Stopped early" in err
    assert len(read_plan("plan.json", coast()).plan.visits) == 2


def test_generate_and_a_chain_of_conversions(relief):
    relief("generate --hospitals 9 --dcs 2 --teams 3 --seed 4 --route-order random --out a.xlsx")
    for line in ("a.xlsx tables", "tables b.zip", "b.zip c.json"):
        assert relief(f"convert {line}")[0] == 0
    assert read_scenario("c.json") == generate(9, 2, 3, 4, "random")


def test_sites_prints_csv_and_keeps_remarks_apart(relief, tmp_path):
    text = (
        'Nom;Latitude;Longitude\n"Quai, Nord";48,85;2,35\nLost;;\n=1+1;48,8;2,3\n\x1b[2Jx;48,9;2,4'
    )
    (tmp_path / "list.csv").write_text(text)
    status, out, err = relief("sites list.csv")
    assert (status, out) == (
        0,
        "name,lat,lon\n\"Quai, Nord\",48.85,2.35\n'=1+1,48.8,2.3\n' [2Jx,48.9,2.4\n",
    )
    assert "Read 3 of 4 rows" in err and 'row 3 ("Lost")' in err


def test_sites_takes_corrections(relief, tmp_path):
    rows = [["name", "code", "a", "b"], ["North", "N1", 2.35, 48.85]]
    (tmp_path / "list.xlsx").write_bytes(
        workbook(One=[["name", "lat", "lon"], ["X", 1, 2]], Two=rows)
    )
    out = relief("sites list.xlsx --sheet two --name CODE --lat a --lon b --swap")[1]
    assert out == "name,lat,lon\nN1,48.85,2.35\n"


def test_the_command_starts_light_and_writes_utf8_anywhere(tmp_path):
    write_scenario(coast(name="石巻"), tmp_path / "a.json")
    line = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "solver",
        "solve",
        "a.json",
        "--method=greedy",
    ]
    done = subprocess.run(
        line, cwd=tmp_path, env=ENV | {"PYTHONIOENCODING": "ascii"}, capture_output=True
    )
    assert done.returncode == 0 and "石巻" in done.stdout.decode()
    loaded = {row.rpartition("|")[2].strip() for row in done.stderr.decode().splitlines()}
    assert "numpy" in loaded and not loaded & {"pandas", "openpyxl", "numba", "streamlit"}


def test_app_serves_from_any_folder_and_dies_with_its_command(tmp_path, relief):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, err = relief(f"app --port {port}")
        assert status == 2 and "another --port" in err
    env = ENV | {"RELIEF_DATA_DIR": str(tmp_path)}
    with subprocess.Popen(
        [*COMMAND, "app", f"--port={port}"], env=env, stdout=subprocess.PIPE
    ) as app:
        try:
            url = f"http://127.0.0.1:{port}"
            assert url in app.stdout.readline().decode()
            with build_opener(ProxyHandler({})).open(f"{url}/_stcore/host-config") as answer:
                assert json.load(answer)
        finally:
            app.kill()
    socket.create_server(("127.0.0.1", port)).close()


def test_which_servers_count_as_shared(monkeypatch):
    assert not any(map(is_shared, ["127.0.0.1", "localhost", "::1"]))
    assert all(map(is_shared, [None, "", "0.0.0.0", "::", "planner.example.org"]))
    monkeypatch.setenv("RELIEF_SHARED", "1")
    assert is_shared("127.0.0.1")
