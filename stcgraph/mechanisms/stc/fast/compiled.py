"""The kernel under Numba. Importing this module loads Numba."""

from __future__ import annotations

import hashlib
import inspect
from collections import namedtuple
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
from numba.core import config, event
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic, overload, register_jitable

from stcgraph.mechanisms.stc.fast import state, tables
from stcgraph.mechanisms.stc.fast.kernel import (
    containers,
    empty_seats,
    places,
    pointers,
    rounds,
    searches,
    transfer_sets,
    waitlists,
    walk,
)
from stcgraph.mechanisms.stc.fast.state import State
from stcgraph.mechanisms.stc.fast.tables import Tables
from stcgraph.model.lottery import mix

if vars(config)["DISABLE_JIT"]:  # NumPy's 32-bit scalars would overflow where Python's do not
    raise ImportError("NUMBA_DISABLE_JIT is set")

_KERNEL = (
    containers,
    empty_seats,
    places,
    pointers,
    rounds,
    searches,
    transfer_sets,
    waitlists,
    walk,
)

_Tables: Any = namedtuple("_Tables", Tables.__slots__)  # type: ignore[misc]  # Numba reads tuples
_State: Any = namedtuple("_State", State.__slots__)  # type: ignore[misc]


def _register() -> None:
    functions = {f for module in _KERNEL for f in vars(module).values() if inspect.isfunction(f)}
    instruction: Any = trailing_zeros  # Numba has no `bit_length`
    overload(containers.trailing_zeros)(lambda word: lambda word: instruction(word))
    for function in functions - {containers.trailing_zeros}:
        # The kernel allocates nothing, and counting references to its arrays at every call
        # would take most of its time. So would passing them, were the calls not inlined.
        register_jitable(_nrt=False, forceinline=True)(function)


def _pointers(_: Any, arrays: Any) -> Any:
    """The same tuple with a pointer for each array: a seventh of the words to compile calls for."""
    types: Any = numba.types
    kinds = [types.CPointer(k.dtype) if isinstance(k, types.Array) else k for k in arrays]
    result = types.NamedTuple(kinds, arrays.instance_class)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        values = [builder.extract_value(arguments[0], k) for k in range(len(kinds))]
        bare = [
            context.make_array(k)(context, builder, v).data if isinstance(k, types.Array) else v
            for k, v in zip(arrays, values, strict=True)
        ]
        return context.make_tuple(builder, result, bare)

    return result(arrays), generate


_bare: Any = intrinsic(_pointers)


def _compile(*, cache: bool) -> Any:
    version = _version()

    def advance(m: Tables, x: State, count: int) -> bool:
        _ = version  # Numba's cache notices a change to this file or this closure, and no other
        return rounds.advance(_bare(m), _bare(x), count)

    options: dict[str, Any] = {"nogil": True, "_nrt": False}
    try:
        return numba.njit(advance, cache=cache, **options)
    except RuntimeError:  # there is no folder to keep the cache in
        return numba.njit(advance, **options)


def _version() -> str:
    sources = "".join(inspect.getsource(part) for part in (*_KERNEL, state, tables, mix))
    return hashlib.sha256(sources.encode()).hexdigest()


_register()
_advance = _compile(cache=True)


class NotCached(BaseException):
    """The code would have to be compiled. This is no `Exception`, which Numba would wrap."""


class _Listener(event.Listener):
    """Calls back at each event of the compiler, and so never when the cache has the code."""

    def __init__(self, call: Callable[[], None]) -> None:
        self._call = call

    def on_start(self, _: object) -> None:
        self._call()

    def on_end(self, _: object) -> None:
        pass


def _refuse() -> None:
    raise NotCached


def bind(m: Tables, x: State, compiling: Callable[[], None] | None) -> Callable[[int], bool]:
    """`advance` for this run, on the same memory. Without `compiling`, only from the cache."""
    views = _views(_Tables, m), _views(_State, x)
    kind, call = ("numba:run_pass", compiling) if compiling else ("numba:compile", _refuse)
    with event.install_listener(kind, _Listener(call)):
        _load(*views)
    return partial(_advance, *views)


def _views(kind: Any, arrays: Tables | State) -> Any:
    fields = (getattr(arrays, name) for name in kind._fields)
    return kind._make(field if isinstance(field, int) else np.asarray(field) for field in fields)


def _load(m: Tables, x: State) -> None:
    """Have the code ready, even if a full disk or a crash has left its cache damaged."""
    global _advance
    try:
        _advance(m, x, 0)
    except Exception:  # unpickling half a file can raise nearly anything
        try:
            _advance.recompile()  # which empties the cache, so that it is written afresh
            _advance(m, x, 0)
        except Exception:
            _advance = _compile(cache=False)
            _advance(m, x, 0)
