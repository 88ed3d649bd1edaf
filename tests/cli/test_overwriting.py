import pytest

from mineplanner.cli.overwriting import require_distinct
from mineplanner.files.project_file import load_project, save_project
from mineplanner.model.problems import InputError
from tests.files.importing.samples import written
from tests.mines import tee


@pytest.fixture
def table(tmp_path):
    return written(tmp_path / "one.csv", "id,from,to,length\nH1,Shaft,A,500\n")


def test_an_import_keeps_each_project_that_it_replaces(command, table, tmp_path):
    save_project(tee(), path := tmp_path / "p.mineplan")
    status, out, _ = command("import", table, "-o", path)
    assert (status, "p.backup.mineplan" in out) == (0, True)
    assert "backup" not in command("import", table, "-o", path)[1].replace(str(tmp_path), "")  # nothing changed
    assert "p.backup-2.mineplan" in command("import", table, "-o", path, "--currency", "EUR")[1]
    assert load_project(tmp_path / "p.backup.mineplan") == tee()


def test_an_import_does_not_replace_a_table(command, table, tmp_path):
    dates = written(tmp_path / "dates.csv", "id,due\n")
    status, _, err = command("import", table, "-o", dates)
    assert (status, "is not a project" in err, dates.read_text()) == (2, True, "id,due\n")


def test_a_search_does_not_replace_a_project_called_json(command, tmp_path):
    for name in ("a.mineplan", "b.json"):
        save_project(tee(), tmp_path / name)
    status, _, err = command("solve", tmp_path / "a.mineplan", "-o", tmp_path / "b.json")
    assert (status, "is a project" in err, load_project(tmp_path / "b.json")) == (2, True, tee())


def test_one_file_cannot_be_two_outputs(tmp_path):
    (tmp_path / "sub").mkdir()
    require_distinct([tmp_path / "n.csv"] * 2, [tmp_path / "m.csv"])
    with pytest.raises(InputError, match="named for two outputs"):
        require_distinct([tmp_path / "n.csv"], [], [tmp_path / "sub" / ".." / "n.csv"])
