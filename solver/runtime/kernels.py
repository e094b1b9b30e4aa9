"""Decorators for hot loops. compiling.py gets them ready ahead of a solve.

A kernel may call any function of `rules.timing`, `rules.stock` and `rules.stops`.
"""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.types.misc import unliteral
from numba.extending import register_jitable

from solver.rules import stock, stops, timing
from solver.runtime.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and let other threads run meanwhile."""
    return _cached(_compiled(function))


def tight_kernel(function: Function) -> Function:
    """A kernel that allocates no array. Without reference counts it compiles and runs faster."""
    return _cached(_compiled(function, _nrt=False))


def inner_kernel(function: Function) -> Function:
    """A tight kernel for other kernels only: Python cannot call it, which halves its compiling."""
    compiled: Any = _compiled(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)
    # Numba would compile it again for each constant that it is called with.
    typed = compiled.get_call_template
    compiled.get_call_template = lambda args, named: typed(tuple(map(unliteral, args)), named)
    return cast(Function, compiled)


def _compiled(function: Function, **options: bool) -> Function:
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def _cached(compiled: Any) -> Any:
    compiled._cache = KernelCache(compiled.py_func)
    return compiled


for _rules in (timing, stock, stops):
    for _name, _rule in inspect.getmembers(_rules, inspect.isfunction):
        # The private ones are the long ways round, such as a walk through a team's shifts.
        register_jitable(_nrt=False, forceinline=_name[0] != "_", error_model="numpy")(_rule)
