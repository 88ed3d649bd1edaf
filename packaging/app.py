"""The entry point of the desktop app."""

import multiprocessing
import os
import sys

from platformdirs import user_cache_path

from mineplanner.cli.main import main

if __name__ == "__main__":
    multiprocessing.freeze_support()  # the app also runs as its own child processes
    # PyInstaller gives matplotlib a new folder at each start, and it would then list all the fonts each time.
    os.environ["MPLCONFIGDIR"] = str(user_cache_path("mineplanner", appauthor=False) / "matplotlib")
    if "MINEPLANNER_COMPILE_ONLY" in os.environ:  # a child of search/warmup.py, which is slow to import
        from mineplanner.search.warmup import run_as_child

        run_as_child()
    else:
        sys.exit(main())
