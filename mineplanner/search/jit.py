"""The decorators that compile kernels.

Kernels allocate nothing and work on arrays that Python hands them, so Numba's reference counting is switched off:
its atomic counters would cost more than the work, and make threads that share a mine wait for each other.

This is the one module that uses Numba's internals, and the reason for the upper bound on its version.
"""

import gc
import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, codegen, compiler, serialize, targetconfig, types

from mineplanner.search.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Called from Python: releases the GIL, and is cached between runs."""
    compiled: Any = numba.njit(nogil=True, forceinline=False, **_OPTIONS)(function)
    compiled._cache = _ForgivingCache(function)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Called only from other kernels, and cached as part of them."""
    return _internal(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A routine so small or so hot that passing its arrays would cost more than running it."""
    return _internal(function, forceinline=True)


def spliced(function: Function) -> Function:
    """Pasted into its caller's source. For a layer above large routines, which would be compiled again for it."""
    return _internal(function, inline="always")


def devote_process_to_compiling() -> None:
    """Make Numba's own Python quicker. That affects all its callers, so this is for a process of our own."""
    gc.disable()  # the compiler makes millions of objects, and keeps most of them
    record: Any = types.Record
    flags: Any = targetconfig.TargetConfig
    # Each pass spells out its arguments' types for an event that nobody hears, and a mine's record is pages long.
    record.__repr__ = lambda self: self.name
    # Each look-up of an operator compares the compiler's flags, after working out the default of every one.
    flags.__eq__ = lambda self, other: isinstance(other, flags) and self._values == other._values
    flags.__hash__ = lambda self: len(self._values)


def _internal(function: Function, **options: Any) -> Function:
    options |= {**_OPTIONS, "pipeline_class": _RoutineCompiler, "no_cpython_wrapper": True}
    compiled: Any = numba.njit(**options)(function)
    # Numba would compile one more copy for each constant that is passed. LLVM makes use of constants by itself.
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda args, keywords: template_for(tuple(map(types.unliteral, args)), keywords)
    return cast(Function, compiled)


class _RoutineLibrary(codegen.JITCodeLibrary):
    """A routine's code, left as LLVM's IR for the kernels that link it in.

    Numba would optimise each routine and emit machine code for it, which nothing calls, and again inside each caller.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        """Numba asks for it only to write into the machine code, of which there is none."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _RoutineCompiler(compiler.Compiler):
    def compile_extra(self, func: Callable[..., Any]) -> Any:
        self.state.library = _RoutineLibrary(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


class _Locator(caching._CacheLocator):
    """The user's cache folder, so that read-only and frozen installs compile only once too."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_file = str(sys.modules[function.__module__].__file__)
        self._folder = cache_folder(Path(self._py_file).parent)

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_Locator":
        return cls(py_func)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return "0"


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes: Any = [_Locator]  # noqa: RUF012

    def reduce(self, cres: Any) -> Any:
        """Packed for the sake of zlib's checksum: damaged machine code would load, and then crash."""
        return zlib.compress(serialize.dumps(super().reduce(cres)), level=1)

    def rebuild(self, target_context: Any, payload: Any) -> Any:
        return super().rebuild(target_context, pickle.loads(zlib.decompress(payload)))


class _ForgivingCache(caching.FunctionCache):
    """A cache that is damaged or cannot be written costs a compile, never the search."""

    _impl_class = _Storage

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)
