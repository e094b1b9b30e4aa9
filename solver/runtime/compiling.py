"""Compile kernels without ever keeping a solve waiting past its limit.

A kernel module has its kernels in its namespace, and a `warm()` that calls each of them once, on
a tiny input of the real types. Its users call `wait_for_kernels` before any kernel.
A first run compiles in a child process: unlike a thread, that can be left behind safely.
"""

import subprocess
import threading
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from filelock import FileLock
from numba.extending import is_jitted

from solver.model.generate import generate
from solver.rules.network import Network
from solver.runtime import kernel_cache
from solver.runtime.child import connect, python_call
from solver.runtime.run import STILL_PREPARING, Run

_loaded: set[str] = set()
_compilers: dict[str, subprocess.Popen[bytes]] = {}
_lock = threading.Lock()
# Set once a process loads kernels ahead of its solves. It is then a server, and leaves no child.
_hosted = threading.Event()


def tiny_network() -> Network:
    """Something for a `warm()` to run on."""
    return Network.of(generate(hospitals=12, dcs=2, teams=3))


def wait_for_kernels(
    run: Run, *modules: str, meanwhile: Callable[[Run], None] | None = None
) -> bool:
    """Make the modules' kernels ready. False if the run was over first.

    Compiling then goes on in the background, so that the next run finds the kernels on disk.
    `meanwhile` gets a part of the run that ends when the compiling does.
    """
    if run.over():
        return False
    compiled = _start_compiling(modules, give_way=meanwhile is not None)
    if not compiled():
        stage, wait = run.stage, run.part(run.budget.until(compiled))
        if meanwhile:
            meanwhile(wait)
        run.announce("Preparing the fast solvers (first run only)")
        while not wait.over():
            time.sleep(0.05)
        if run.over():
            if not run.proved:
                run.notes.append(STILL_PREPARING)
            return False
        run.announce(stage)
    _load(modules)
    return True


def is_loaded(module: str) -> bool:
    return module in _loaded


def load_kernels(*modules: str, give_way: bool = False) -> None:
    """Wait for the modules' kernels, however long. From now on, compiling ends with us."""
    _hosted.set()
    compiled = _start_compiling(modules, give_way)
    while not compiled():
        time.sleep(0.05)
    _load(modules)


def _start_compiling(modules: tuple[str, ...], give_way: bool) -> Callable[[], bool]:
    """With `give_way`, it leaves the cores to solves that do without the kernels meanwhile."""
    missing = [name for name in modules if name not in _loaded and not _stamp(name).exists()]
    compilers = [_compiler(name, not _hosted.is_set(), give_way) for name in missing]
    return lambda: all(compiler.poll() is not None for compiler in compilers)


def _load(modules: tuple[str, ...]) -> None:
    for name in modules:
        if name not in _loaded:
            import_module(name).warm()
            _loaded.add(name)


def _stamp(name: str) -> Path:
    """The file that says that this version of the module's kernels is on disk."""
    kernels = filter(is_jitted, vars(import_module(name)).values())
    sources = (Path(function.py_func.__code__.co_filename) for function in kernels)
    return kernel_cache.folder(*sources) / f"{name}.ready"


def _compiler(name: str, outlive: bool, give_way: bool) -> subprocess.Popen[bytes]:
    with _lock:
        if name not in _compilers:
            _compilers[name] = subprocess.Popen(
                **python_call(__name__, f"main({name!r}, {outlive})", niceness=10 * give_way),
                stdin=subprocess.DEVNULL if outlive else subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        return _compilers[name]


def _compile(name: str) -> None:
    kernel_cache.remove_outdated()
    stamp = _stamp(name)
    stamp.parent.mkdir(exist_ok=True)
    with FileLock(stamp.with_suffix(".lock")):
        if not stamp.exists():
            import_module(name).warm()
            stamp.touch()


def main(name: str, outlive: bool) -> None:
    """The child process."""
    if not outlive:
        connect(lambda message: None)
    _compile(name)
