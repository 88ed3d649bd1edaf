"""Guards the files that a command is about to write."""

import os
from collections.abc import Iterable
from contextlib import suppress

from mineplanner.files.storage import StrPath
from mineplanner.model.problems import InputError


def require_not_inputs(outputs: Iterable[StrPath], *inputs: StrPath | None) -> None:
    """Refuses an output that is one of the inputs, under whatever name or link."""
    for output in outputs:
        for source in filter(None, inputs):
            with suppress(OSError):  # one that does not exist is not the other
                if os.path.samefile(output, source):  # noqa: PTH121
                    raise InputError("is an input of this command, and would be overwritten; choose another", output)
