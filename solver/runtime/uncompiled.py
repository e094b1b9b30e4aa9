"""Run kernels as plain Python, so that a small solve need not wait for the compiler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np
from numba.extending import is_jitted

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
# About how many times slower a kernel then is.
SLOWDOWN = 300
# Beyond this many pairs of a hospital and a batch, it is too slow to be of use.
MOST_PAIRS = 20_000

_slowdown = ContextVar("slowdown", default=1)


@contextmanager
def uncompiled() -> Iterator[None]:
    """Within this, and on this thread, `runnable` gives plain Python."""
    token = _slowdown.set(SLOWDOWN)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _slowdown.reset(token)


def slowdown() -> int:
    """What a kernel's share of work must be divided by, for Stop to stay prompt."""
    return _slowdown.get()


def runnable(kernel: Kernel) -> Kernel:
    return kernel if slowdown() == 1 else cast(Kernel, _plain(kernel))


@cache
def _plain(kernel: Any) -> Callable[..., Any]:
    def late(other: Any) -> Callable[..., Any]:
        return lambda *arguments: _plain(other)(*arguments)

    function = kernel.py_func
    names = {name: late(v) if is_jitted(v) else v for name, v in function.__globals__.items()}
    return FunctionType(function.__code__, names)
