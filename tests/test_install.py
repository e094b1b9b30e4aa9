"""run.py's reading of a failed install, and children on every system."""

import os
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import run
from solver.files import storage
from solver.runtime.child import Child, python_call

NO_NUMBA = "ERROR: No matching distribution found for numba>=0.61"


@pytest.mark.parametrize(
    ("complaints", "offline", "meaning"),
    [
        (f"WARNING: Retrying after NewConnectionError\n{NO_NUMBA}", False, "Check the network"),
        (NO_NUMBA, False, "numba has no wheel for Python 3."),
        (NO_NUMBA, True, "The folder `wheels` has no numba for Python 3."),
        ("OSError: [Errno 28] No space left on device", False, "The disk is full"),
        ("Something new", False, "pip's last lines"),
    ],
)
def test_a_failed_install_gives_its_own_cause(complaints, offline, meaning, monkeypatch):
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    assert meaning in run.cause(complaints, offline)


def test_a_child_may_read_and_print_as_it_is_imported(tmp_path, monkeypatch):
    (tmp_path / "noisy.py").write_text(
        "import sys\nprint('Loading', flush=True)\nsys.stdin.read()\n"
        "from solver.runtime.child import main"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with closing(Child("noisy")) as child:
        child.send(repr)
        assert child.receive(90) == ("done",)


def test_on_windows_a_child_is_kept_from_ctrl_c(monkeypatch):
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    assert python_call("solver", "main()")["creationflags"] == 512


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has classes of priority instead")
def test_a_nice_child_gives_way_within_our_session_and_is_kept_from_ctrl_c():
    with closing(Child("solver.runtime.child", niceness=2)) as child:
        child.send(repr)
        assert child.receive(90) == ("done",)
        pid = child.process.pid
        assert os.getpriority(os.PRIO_PROCESS, pid) == min(19, os.nice(0) + 2)
        assert (os.getsid(pid), os.getpgid(pid)) == (os.getsid(0), pid)


def test_a_file_that_is_held_open_for_a_moment_is_still_replaced(tmp_path, monkeypatch):
    refusals, replace = [PermissionError] * 2, Path.replace

    def as_on_windows(draft, target):
        if refusals:
            raise refusals.pop()
        replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    storage.write_files({tmp_path / "plan.json": b"new"})
    assert (tmp_path / "plan.json").read_bytes() == b"new"
