"""Where compiled kernels are kept between runs. Light: it does not load Numba."""

import hashlib
import importlib.util
import os
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs


@cache
def cache_folder(sources: Path) -> Path:
    """Named after every source file of these kernels and of the core, since Numba misses an edit to a called kernel."""
    digest = hashlib.sha256(sys.version.encode() + _numba_stamp())
    files = {*sources.glob("*.py"), *Path(__file__).with_name("kernels").glob("*.py")}
    for path in (Path(__file__).with_name("jit.py"), *sorted(files)):
        digest.update(path.read_bytes() if path.is_file() else b"")
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("mineplanner", appauthor=False)
    return Path(root, f"{sources.name}-{digest.hexdigest()[:16]}")


@cache
def processor_stamp() -> str:
    """Return a name for the kind of processor that Numba compiles for. One folder may hold the code of several."""
    from llvmlite import binding

    features = ""
    with suppress(RuntimeError):  # LLVM cannot list them on every system
        features = binding.get_host_cpu_features().flatten()
    name = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    target = f"{binding.get_process_triple()} {name} {os.environ.get('NUMBA_CPU_FEATURES', features)}"
    return hashlib.sha256(target.encode()).hexdigest()[:8]


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _numba_stamp() -> bytes:
    """Tells one release of Numba from another without importing it."""
    spec = importlib.util.find_spec("numba")
    version_file = Path(spec.origin).with_name("_version.py") if spec and spec.origin else None
    return version_file.read_bytes() if version_file and version_file.is_file() else b""
