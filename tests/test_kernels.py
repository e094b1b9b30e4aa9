"""A first run, in a process whose kernel cache is empty."""

import os
import subprocess
import sys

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
