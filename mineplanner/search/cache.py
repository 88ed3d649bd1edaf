"""Where compiled kernels are kept between runs. Light: it does not load Numba."""

import hashlib
import importlib.util
import os
import sys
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


def _numba_stamp() -> bytes:
    """Tells one release of Numba from another without importing it."""
    spec = importlib.util.find_spec("numba")
    version_file = Path(spec.origin).with_name("_version.py") if spec and spec.origin else None
    return version_file.read_bytes() if version_file and version_file.is_file() else b""
