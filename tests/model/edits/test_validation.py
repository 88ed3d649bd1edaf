import pytest
from msgspec.structs import replace

from mineplanner.model import edits
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError
from mineplanner.model.values import MAX_HEADINGS
from tests.mines import tee


def test_no_edit_breaks_a_limit():
    full = replace(tee(), headings=tuple(Heading(f"H{n}", "A", "B") for n in range(MAX_HEADINGS)))
    for edit in (
        lambda: edits.add_heading(full, "A", "C"),
        lambda: edits.split_heading(full, "H1", 0, (100, 0, 0)),
        lambda: edits.add_crossing(tee(), (2e9, 0, 0)),
        lambda: edits.move(tee(), ["A"], (0, float("nan"), 0)),
        lambda: edits.update(tee(), "heading", ["East"], length=0),
        lambda: edits.update(tee(), "heading", ["East"], machine="nobody"),
    ):
        with pytest.raises(InputError):
            edit()
