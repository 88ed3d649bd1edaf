"""The decorators that compile kernels.

Kernels allocate nothing and work on arrays that Python hands them, so Numba's reference counting is switched off:
its atomic counters would cost more than the work, and make threads that share a mine wait for each other.
"""

import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, serialize

from mineplanner.search.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Called from Python: releases the GIL, and is cached between runs."""
    compiled: Any = numba.njit(nogil=True, forceinline=False, **_OPTIONS)(function)
    compiled._cache = _ForgivingCache(function)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Called only from other kernels, and cached as part of them."""
    return cast(Function, numba.njit(forceinline=False, **_INTERNAL)(function))


def inlined(function: Function) -> Function:
    """A routine so small or so hot that passing its arrays would cost more than running it."""
    return cast(Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def spliced(function: Function) -> Function:
    """Pasted into its caller's source. For a layer above large routines, which would be compiled again for it."""
    return cast(Function, numba.njit(inline="always", **_INTERNAL)(function))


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
