"""Kernels that allocate nothing."""

from typing import Any

from ..jit import Function, kernel


def lean(function: Function) -> Function:
    """A kernel that counts no references, and so can neither make an array nor return one.

    numba otherwise counts each array of a tuple at each call, which costs more than a label does.
    """
    compiled: Any = kernel(function)
    compiled.targetoptions.update(_nrt=False, no_cfunc_wrapper=True)
    return compiled


def helper(function: Function) -> Function:
    """A lean kernel that only kernels call. It is copied into them, and needs no wrapper."""
    compiled: Any = lean(function)
    compiled.targetoptions.update(no_cpython_wrapper=True, forceinline=True)
    return compiled
