"""Where the desktop app starts."""

import multiprocessing
import sys

from mineplanner.cli.main import main

if __name__ == "__main__":
    multiprocessing.freeze_support()  # the app is also its own child processes
    sys.exit(main())
