import pytest

from mineplanner.model import edits
from mineplanner.model.problems import InputError, Item
from tests.mines import tee
from tests.model.edits.samples import with_stope


def test_jobs_and_headings_share_one_set_of_ids():
    with pytest.raises(InputError, match="a job has the id 'Fill' already"):
        edits.rename(with_stope(), Item("heading", "East"), "Fill")
    with pytest.raises(InputError, match="a heading has the id 'East' already"):
        edits.rename(with_stope(), Item("job", "Fill"), "East")
    project = edits.rename(with_stope(), Item("job", "Fill"), "H1")
    assert edits.add_heading(project, "A", "B")[1] == "H2"
    assert edits.add_job(edits.add_heading(project, "A", "B")[0], at="B")[1] == "H3"
    assert edits.add_job(tee())[1] == "J1"


def test_a_roadway_keeps_its_id_when_its_first_piece_is_deleted():
    project, name = edits.add_heading(tee(), "B", "C")
    project, _ = edits.split_heading(project, name, 0, (150, 40, 0))
    assert edits.add_heading(edits.delete(project, [Item("heading", name)]), "A", "B")[1] != name
