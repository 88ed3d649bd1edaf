"""The decorators that compile kernels.

Kernels allocate nothing and work on arrays that Python hands them, so Numba's reference counting is switched off:
its atomic counters would cost more than the work, and make threads that share a mine wait for each other.

This is the one module that uses Numba's internals, and the reason for the upper bound on its version.
"""

import gc
import hashlib
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, codegen, compiler, serialize, targetconfig, types
from numba.core.runtime.nrt import rtsys

from mineplanner.search.cache import cache_folders, is_jit_enabled, user_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached between runs."""
    compiled: Any = numba.njit(nogil=True, forceinline=False, **_OPTIONS)(function)
    compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Compile a function that only compiled code calls. It is cached as part of each kernel that uses it."""
    return _compile_routine(function, forceinline=False)


def inlined(function: Function) -> Function:
    """Compile a routine that LLVM always inlines, because calling it would cost more than running it."""
    return _compile_routine(function, forceinline=True)


def spliced(function: Function) -> Function:
    """Compile a routine as part of its caller's source, so that the large routines below it are not linked twice."""
    return _compile_routine(function, inline="always")


def speed_up_compiler() -> None:
    """Patch Numba to compile sooner. This affects all its callers, so use it only in a process that just compiles."""
    gc.disable()  # the compiler makes millions of objects, and keeps most of them
    record: Any = types.Record
    flags: Any = targetconfig.TargetConfig
    # Each compiler pass formats its argument types for an unused event, and a mine's record is pages long.
    record.__repr__ = lambda self: self.name
    # Each look-up of an operator compares the compiler's flags, after working out the default of every one.
    flags.__eq__ = lambda self, other: isinstance(other, flags) and self._values == other._values
    flags.__hash__ = lambda self: len(self._values)


def _compile_routine(function: Function, **options: Any) -> Function:
    if not is_jit_enabled():
        return function
    options |= {**_OPTIONS, "pipeline_class": _RoutineCompiler, "no_cpython_wrapper": True}
    compiled: Any = numba.njit(**options)(function)
    # Numba would compile one more copy for each constant that is passed. LLVM makes use of constants by itself.
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda args, keywords: template_for(tuple(map(types.unliteral, args)), keywords)
    return cast(Function, compiled)


class _RoutineLibrary(codegen.JITCodeLibrary):
    """Keeps a routine's code as LLVM IR, for the kernels that link it in.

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
        """Return a stand-in. Numba uses the code generator only to write into machine code, and there is none."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _RoutineCompiler(compiler.Compiler):
    def compile_extra(self, func: Callable[..., Any]) -> Any:
        self.state.library = _RoutineLibrary(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


class _KernelCache(caching.NullCache):
    """Keeps one file for each signature of a kernel. A file that is damaged or cannot be written costs a compile."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._package, _, module = function.__module__.removeprefix("mineplanner.search.").partition(".")
        self._name = f"{module}.{function.__name__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's cache would load the whole compiler here, which takes longer than loading every kernel.
        rtsys.initialize(target_context)
        for folder in cache_folders(self._package):
            # Damaged machine code would load and then crash, so zlib is there for its checksum.
            with suppress(OSError, zlib.error):
                content = zlib.decompress((folder / self._file_name(sig)).read_bytes())
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(content))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # the code holds addresses that are valid only in this process
            return
        content = serialize.dumps(cres._replace(type_annotation=None)._reduce())
        folder = user_folder(self._package)
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / self._file_name(sig)).write_bytes(zlib.compress(content, level=1))

    def _file_name(self, signature: Any) -> str:
        digest = hashlib.sha256(" ".join(map(str, signature)).encode())
        return f"{self._name}-{digest.hexdigest()[:8]}.bin"
