"""The folders that hold compiled kernels between runs. Importing this does not load Numba."""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

_SEARCH = Path(__file__).parent
# Only the desktop app has this folder. The file in it lists the processor features that its kernels need.
SHIPPED_FOLDER = _SEARCH / "compiled"
FEATURES_FILE = "features.txt"


def is_jit_enabled() -> bool:
    """Return false under `NUMBA_DISABLE_JIT=1`, which runs the kernels as plain Python for debugging."""
    return os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0")


def cache_folders(package: str) -> list[Path]:
    """Return the folders in which to look for the compiled kernels of a subpackage of the search, in order."""
    shipped = [SHIPPED_FOLDER] if _can_run_shipped_kernels() else []
    return [*shipped, user_folder(package)]


@cache
def user_folder(package: str) -> Path:
    """Return the folder for what this computer compiles. Its name changes with anything that the code depends on.

    Numba's own cache would miss an edit to a routine in another file, and needs an install that can be written to.
    """
    from llvmlite import binding

    processor = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES", sorted(host_features()))
    setting = (sys.version, version("numba"), binding.get_process_triple(), processor, features)
    digest = hashlib.sha256(repr(setting).encode())
    for path in sorted({_SEARCH / "jit.py", *_SEARCH.glob("kernels/*.py"), *_SEARCH.glob(f"{package}/*.py")}):
        digest.update(path.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("mineplanner", appauthor=False)
    return Path(root, f"{package}-{digest.hexdigest()[:16]}")


def host_features() -> set[str]:
    """Return LLVM's names for the instruction sets that this processor has."""
    from llvmlite import binding

    with suppress(RuntimeError):  # LLVM cannot list them on every system
        return {name for name, is_present in binding.get_host_cpu_features().items() if is_present}
    return set()


def _can_run_shipped_kernels() -> bool:
    try:
        return set((SHIPPED_FOLDER / FEATURES_FILE).read_text(errors="replace").split()) <= host_features()
    except OSError:
        return False
