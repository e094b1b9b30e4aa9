"""Decorators for hot loops. compiling.py gets them ready ahead of a solve."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and let other threads run meanwhile."""
    return _compiled(function, cache=True)


def tight_kernel(function: Function) -> Function:
    """A kernel that allocates no array. Without reference counts it compiles and runs faster."""
    return _compiled(function, cache=True, _nrt=False)


def inner_kernel(function: Function) -> Function:
    """A tight kernel for other kernels only: Python cannot call it, which halves its compiling."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def _compiled(function: Function, **options: bool) -> Function:
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
