"""A first run, in a process whose kernel cache is empty."""

import os
import subprocess
import sys
from pathlib import Path

from tests.shared import ROOT

MODULE = """
from solver.runtime.kernels import kernel

@kernel
def double(number):
    return 2 * number

def warm():
    double(1)
"""
FIRST_RUN = """
import math, doubling
from solver.runtime.compiling import tiny_network, wait_for_kernels
from solver.runtime.run import Budget, Run

stages = []
run = Run(tiny_network(), Budget(math.inf), lambda run: stages.append(run.stage))
assert wait_for_kernels(run, "doubling")
print(any("first run" in stage for stage in stages), len(doubling.double.stats.cache_hits))
"""


def test_kernels_compile_in_the_background_once(tmp_path):
    (tmp_path / "doubling.py").write_text(MODULE)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(tmp_path)])}
    environment["NUMBA_CACHE_DIR"] = str(tmp_path / "cache")

    def announced_and_loaded():
        command = [sys.executable, "-c", FIRST_RUN]
        return subprocess.check_output(command, env=environment, text=True).split()

    assert announced_and_loaded() == ["True", "1"]
    assert announced_and_loaded() == ["False", "1"]


def cache_folder(source, **variables):
    code = (
        "import pathlib, sys; from solver.runtime import kernel_cache as cache\n"
        "cache._PACKAGES = pathlib.Path(sys.argv[1]).parent\n"
        "print(cache.folder(pathlib.Path(sys.argv[1])))"
    )
    command = [sys.executable, "-c", code, str(source)]
    return Path(
        subprocess.check_output(command, env=os.environ | variables, cwd=ROOT, text=True).strip()
    )


def test_kernels_are_compiled_again_for_another_processor_or_a_changed_import(tmp_path):
    source, imported = tmp_path / "kernel.py", tmp_path / "solver" / "rule.py"
    source.write_text("from solver.rule import LIMIT\n")
    imported.parent.mkdir()
    imported.write_text("LIMIT = 1\n")
    first = cache_folder(source)
    assert cache_folder(source, NUMBA_CPU_NAME="generic") != first
    imported.write_text("LIMIT = 2\n")
    assert cache_folder(source) != first


def test_kernels_have_a_place_when_no_cache_folder_can_be_written(tmp_path):
    (blocked := tmp_path / "file").write_text("")
    temporary = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(tmp_path))
    folder = cache_folder(blocked, NUMBA_CACHE_DIR=str(blocked / "cache"), **temporary)
    assert folder.parent.is_dir() and folder.is_relative_to(tmp_path)
