"""What the numba kernels share: how they are compiled, and how they call the compiled checker."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import event
from numba.extending import intrinsic
from numpy.typing import NDArray

from clpcrew.columns.kernel_cache import KernelCache, can_keep_kernels

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])

UNREACHABLE = 1e30
"""Stands for infinity where kernels add and compare without checking for it."""
NO_LIMIT = 1e20
"""A threshold that every reachable value is below."""
UNLIMITED = 2**62
MIXES = 4
"""How many additive floors the compiler derives from a cost rule."""

_WORD = ir.IntType(64)


def _compile(function: Function, **options: bool) -> Function:
    # Kernels allocate nothing: their arrays belong to the Python caller. Without reference
    # counts, threads that share an array do not fight over it, and raw addresses stay valid.
    settings = {"nogil": True, "_nrt": False, "error_model": "numpy", **options}
    dispatcher = njit(**settings)(function)
    dispatcher._cache = KernelCache(dispatcher)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """Compile a small function that only kernels call."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def _caller(returns: Any, llvm_type: Any) -> Any:
    def call(_typing: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            words = [
                context.cast(builder, builder.extract_value(values[1], at), kind, types.int64)
                for at, kind in enumerate(signature.args[1])
            ]
            shape = ir.FunctionType(llvm_type, [_WORD] * len(words))
            return builder.call(builder.inttoptr(values[0], shape.as_pointer()), words)

        return returns(types.int64, arguments), generate

    return intrinsic(call)


call: Callable[[int, tuple[Any, ...]], int] = _caller(types.int64, _WORD)
call_real: Callable[[int, tuple[Any, ...]], float] = _caller(types.float64, ir.DoubleType())


def _address(_typing: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.ptrtoint(data, _WORD)

    return types.int64(array), generate


address: Callable[[NDArray[Any]], int] = intrinsic(_address)


class Calls(NamedTuple):
    """A compiled checker's entry points, passed as numbers so that kernels serve any rule set."""

    context: int
    job_add: int
    job_close: int
    job_floors: int
    job_regret: int
    job_excess: int
    job_merge: int
    feature_regret: int
    job_may_operate: int
    job_possible: int
    rest_possible: int
    job_rest_possible: int
    pairing_start: int
    may_depart: int
    pairing_add: int
    pairing_close: int
    pairing_regret: int
    row_values: int
    row_price: int
    row_floor: int


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self._pending = [announce]

    def on_start(self, _event: object) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, _event: object) -> None:
        pass


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if any kernel turns out not to be in the cache."""
    with event.install_listener("numba:compile", _FirstCompilation(announce)):
        yield


def compilation_note(what: str) -> str:
    """What to announce. It promises that this happens once only where that is true."""
    if can_keep_kernels():
        return f"compiling {what} for this machine; that takes up to a minute, and only once"
    return (
        f"warning: compiling {what}, which takes up to a minute on every run, as no folder "
        "can keep the result; name a writable one in NUMBA_CACHE_DIR"
    )
