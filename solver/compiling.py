"""Compile kernels without ever keeping a solve waiting past its limit.

A kernel module has its kernels in its namespace, and a `warm()` that calls each of them once, on
a tiny input of the real types. Its users call `wait_for_kernels` before any kernel.
A first run compiles in a child process: unlike a thread, that can be left behind safely.
"""

import hashlib
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.extending import is_jitted

from solver.child import exit_with_parent, python_call
from solver.generate import generate
from solver.network import Network
from solver.run import STILL_PREPARING, Run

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
    compiled = _start_compiling(modules)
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


def load_kernels(*modules: str) -> None:
    """Wait for the modules' kernels, however long. From now on, compiling ends with us."""
    _hosted.set()
    compiled = _start_compiling(modules)
    while not compiled():
        time.sleep(0.05)
    _load(modules)


def _start_compiling(modules: tuple[str, ...]) -> Callable[[], bool]:
    stamps = {name: _stamp(name) for name in modules if name not in _loaded}
    missing = [name for name, stamp in stamps.items() if stamp and not stamp.exists()]
    compilers = [_compiler(name, outlive=not _hosted.is_set()) for name in missing]
    return lambda: all(compiler.poll() is not None for compiler in compilers)


def _load(modules: tuple[str, ...]) -> None:
    for name in modules:
        if name not in _loaded:
            import_module(name).warm()
            _loaded.add(name)


def _kernels(namespace: dict[str, Any], found: dict[Path, Any]) -> dict[Path, Any]:
    """One kernel for each source file that the namespace's kernels can call into."""
    for value in list(namespace.values()):
        if is_jitted(value) and (path := Path(value.py_func.__code__.co_filename)) not in found:
            found[path] = value
            _kernels(value.py_func.__globals__, found)
    return found


def _cache_folder(name: str) -> Path:
    kernels = filter(is_jitted, vars(import_module(name)).values())
    return Path(next(filter(None, (function.stats.cache_path for function in kernels))))


def _stamp(name: str) -> Path | None:
    """The file that says that this version of the module's kernels is on disk."""
    kernels = _kernels(vars(import_module(name)), {})
    if not kernels:
        return None
    sources = [(path.stat().st_mtime, path.stat().st_size) for path in sorted(kernels)]
    digest = hashlib.sha256(repr((sources, numba.__version__)).encode()).hexdigest()[:16]
    folder = _cache_folder(name)
    return folder / f"{name}.{sys.implementation.cache_tag}.{digest}.ready"


def _compiler(name: str, outlive: bool) -> subprocess.Popen[bytes]:
    with _lock:
        if name not in _compilers:
            _compilers[name] = subprocess.Popen(
                **python_call(__name__, f"main({name!r}, {outlive})"),
                stdin=subprocess.DEVNULL if outlive else subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C ends the solve, and must not end this.
            )
        return _compilers[name]


def _compile(name: str) -> None:
    module, stamp = import_module(name), _stamp(name)
    assert stamp is not None
    with FileLock(stamp.with_name(f"{name}.lock")):
        if stamp.exists():
            return
        for outdated in stamp.parent.glob(f"{name}.{sys.implementation.cache_tag}.*.ready"):
            # Numba does not notice a change in another file that a kernel calls into.
            for path in _kernels(vars(module), {}):
                for index in stamp.parent.glob(f"{path.stem}.*.nbi"):
                    index.unlink(missing_ok=True)
            outdated.unlink()
        module.warm()
        stamp.touch()


def main(name: str, outlive: bool) -> None:
    """The child process."""
    if not outlive:
        exit_with_parent()
    _compile(name)
