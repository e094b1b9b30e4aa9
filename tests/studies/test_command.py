import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from solver import generate, write_scenario
from solver.cli import main
from solver.studies import make_study
from solver.studies.record import open_record
from tests.pages.cases import is_alive, wait_for
from tests.shared import ROOT

QUICK = "mobile-dc --rules text --mobile-batch same --runs 2"


@pytest.fixture
def study(capsys, tmp_path, monkeypatch):
    """Runs `relief study`, in this process and to a.csv unless the line says otherwise."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(["study", "--jobs", "1", "--out", "a.csv", *line.split()])
        return ended.value.code, *capsys.readouterr()

    return run


def test_it_resumes_from_a_torn_file_and_extends_to_more_runs(study):
    status, out, _ = study(QUICK)
    whole = Path("a.csv").read_bytes()
    assert status == 0 and "| Text rules | Poisson, 20 hospitals | 16.62 % |" in out
    assert "8 cases: 2 in each of 4 cells" in out

    Path("a.csv").write_bytes(b"".join(whole.splitlines(True)[:5])[:-9])
    status, again, err = study(QUICK)
    assert (status, again, Path("a.csv").read_bytes()) == (0, out, whole)
    assert "has 3 of 8 cases" in err

    study(f"{QUICK} --runs 3")
    longer = Path("a.csv").read_bytes()
    assert longer.startswith(whole) and longer.count(b"\n") == 13
    assert study(QUICK)[1] == out and Path("a.csv").read_bytes() == longer


@pytest.mark.parametrize(
    ("change", "line", "message"),
    [
        (bytes, f"{QUICK} --seed 1", "other settings"),
        (bytes, f"{QUICK} --mobile-batch both", "other settings"),
        (bytes, "methods", "other settings"),
        (lambda data: data.replace(b"\n2,", b"\nx,", 1), QUICK, "Row 6"),
        (lambda data: b"name,lat\nA,1\n", QUICK, "not a file of this study"),
        (lambda data: b"one unfinished line", QUICK, "not a file of this study"),
        (lambda data: b"\xff\xfe\n", QUICK, "not a file of this study"),
    ],
)
def test_a_file_that_is_not_its_own_is_left_alone(study, change, line, message):
    study(QUICK)
    Path("a.csv").write_bytes(before := change(Path("a.csv").read_bytes()))
    status, _, err = study(line)
    assert (status, Path("a.csv").read_bytes()) == (2, before)
    assert message in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("weather", "no study"),
        ("methods --runs 0", "runs is 0"),
        ("methods --seed -1", "seed is -1"),
        ("methods --jobs 0", "--jobs"),
        ("methods --minutes nan", "time budget"),
        ("methods --networks mine", "Use tight or dissertation"),
        ("mobile-dc --networks tight", "has no networks"),
        ("methods --rules text", "has no rules"),
        ("mobile-dc --rules mine", "Use appendix, text or both"),
        ("mobile-dc --mobile-batch late", "Use earlier, same or both"),
        ("methods --out a.json", "ends in .csv"),
    ],
)
def test_bad_usage_writes_nothing(study, line, message):
    status, _, err = study(line)
    assert (status, list(Path().iterdir())) == (2, [])
    assert message in err


def test_one_command_at_a_time_writes_a_file(study):
    with open_record(make_study("mobile-dc"), Path("a.csv")):
        assert "Another study is writing" in study("mobile-dc")[2]


def test_no_lock_file_is_left(study, tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    with open_record(make_study("mobile-dc"), Path("a.csv")):
        assert [study("mobile-dc")[0] for _ in range(2)] == [2, 2]
        assert len(list(folder.iterdir())) == 1
    assert study("methods")[0] == 2
    assert list(folder.iterdir()) == []


def test_a_new_file_gets_tight_networks_and_a_released_one_keeps_its_own(study):
    line = "prepositioning --minutes 1e-9"
    assert "due within 50 h" in study(f"{line} --out new.csv")[1]
    assert "due within 50 h. 2 cases" in study(f"{line} --out new.csv")[1]
    assert "due within 100 h" in study(f"{line} --out full.csv --full")[1]
    Path("a.csv").write_text(
        "run,dcs,stock_percent,lateness,unserved_weight,proven,settings\n"
        "1,2,0,80.5,0.0,True,prepositioning/1 seed=0 full=false\n"
    )
    assert "due within 100 h. 2 cases" in study(line)[1]
    assert "other settings" in study(f"{line} --networks tight")[2]


def test_a_time_budget_says_how_many_fitted(study):
    status, out, _ = study("transshipment --minutes 1e-9")
    assert status == 0 and "1 case: 0 to 1 in each of 8 cells" in out


def test_own_network_names_stay_text_and_an_edit_is_noticed(study):
    data = generate(6, 1, 2).to_dict()
    for row in (*data["dcs"], *data["batches"]):
        row["dc" if "dc" in row else "name"] = "=1+1"
    scenario = generate(6, 1, 2).from_dict(data)
    write_scenario(scenario, "own.json")
    line = "prepositioning --scenario own.json"
    _, out, _ = study(line)
    assert ",'=1+1," in Path("a.csv").read_text() and study(line)[1] == out
    write_scenario(generate(6, 1, 2, seed=1), "own.json")
    assert "other settings" in study(line)[2]


def test_a_dask_cluster_gives_the_same_file(study):
    distributed = pytest.importorskip("distributed")
    study(QUICK)
    with distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        n_workers=2,
        threads_per_worker=1,
        processes=False,
    ) as cluster:
        assert study(f"{QUICK} --scheduler {cluster.scheduler_address} --out b.csv")[0] == 0
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) >= 8
    assert Path("b.csv").read_bytes() == Path("a.csv").read_bytes()


def test_a_scheduler_that_does_not_answer(study, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("solver.studies.runner.CONNECT_SECONDS", 0.1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        status, _, err = study(f"{QUICK} --scheduler tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert status == 2 and "No Dask scheduler answers" in err


def test_without_dask_the_extra_is_named(study, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = study(f"{QUICK} --scheduler unused")
    assert status == 2 and "[cluster]" in err


@pytest.mark.skipif(sys.platform == "win32", reason="Needs POSIX signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_two_workers_give_the_same_rows_and_end_with_the_command(study, ending):
    study(QUICK)
    out = Path("b.csv").resolve()
    line = f"-m solver study {QUICK} --runs 9000 --jobs 2 --out".split()
    with subprocess.Popen([sys.executable, *line, out], cwd=ROOT, stderr=subprocess.PIPE) as run:
        try:
            wait_for(lambda: out.exists() and out.read_bytes().count(b"\n") > 9)
            children = psutil.Process(run.pid).children(recursive=True)
            run.send_signal(getattr(signal, ending))
            err = run.communicate(timeout=90)[1].decode()
        finally:
            run.kill()
    assert len(children) >= 2
    wait_for(lambda: not any(map(is_alive, children)))
    assert out.read_bytes().startswith(Path("a.csv").read_bytes())
    if ending == "SIGINT":
        assert run.returncode == 130 and "carry on" in err and "Traceback" not in err
