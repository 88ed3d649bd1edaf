"""Where the desktop app starts."""

import multiprocessing
import os
import platform
import sys
from pathlib import Path

from platformdirs import user_cache_path

from mineplanner.cli.main import main


def use_shipped_kernels() -> None:
    """Point Numba at the search that `run.py app` has compiled into the app, for any processor of the same family."""
    folder = Path(__file__).with_name("compiled")
    if folder.is_dir():
        processor = "x86-64-v2" if platform.machine().lower() in ("x86_64", "amd64") else "generic"
        os.environ.update(NUMBA_CACHE_DIR=str(folder), NUMBA_CPU_NAME=processor, NUMBA_CPU_FEATURES="")


if __name__ == "__main__":
    multiprocessing.freeze_support()  # the app is also its own child processes
    # PyInstaller gives matplotlib a new folder at each start, and it would then list all the fonts each time.
    os.environ["MPLCONFIGDIR"] = str(user_cache_path("mineplanner", appauthor=False) / "matplotlib")
    use_shipped_kernels()
    if "MINEPLANNER_COMPILE_ONLY" in os.environ:
        from mineplanner.search.warmup import run_as_child

        run_as_child()
    else:
        sys.exit(main())
