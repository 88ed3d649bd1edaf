import datetime as dt
import os
import subprocess
import sys

import pytest

from mineplanner.files.project_file import load_project, save_project
from mineplanner.model.project import with_saved_plan
from tests.files.importing.samples import CROSSINGS, HEADINGS, drawing, geojson, lengths, walls, workbook, written
from tests.mines import ROOT, assert_valid, tee, tee_schedule


@pytest.fixture
def output(tmp_path):
    return tmp_path / "mine.mineplan"


def test_it_writes_a_project_that_plans_and_tells_what_it_guessed(command, tmp_path, output):
    files = written(tmp_path / "edges.csv", HEADINGS), written(tmp_path / "nodes.csv", CROSSINGS)
    status, out, _ = command("import", *files, "-o", output, "--access", "b")
    assert status == 0
    assert "4 crossings, 3 headings, 330 m" in out
    assert "'RH-1' will start at 'B' [--access]" in out
    assert command("check", output)[0] == 0


def test_where_the_window_would_ask_it_names_the_flag_and_writes_nothing(command, tmp_path, output):
    path = written(tmp_path / "a.txt", "from\tto\tlength\tdue\nA\tB\t1,250\t03/04/2026\nB\t\t5\t\n")
    status, _, err = command("import", path, "-o", output)
    assert (status, output.exists()) == (2, False)
    answers = ["--decimal", "point", "--date-order", "dmy", "--start", "2026-01-05", "--bad-rows", "skip"]
    assert all(flag in err for flag in answers[::2])
    assert command("import", path, "-o", output, *answers)[0] == 0
    assert [(each.length, each.due) for each in load_project(output).headings] == [(1250, dt.date(2026, 4, 3))]


def test_columns_and_sheets_are_named(command, tmp_path, output):
    path = written(tmp_path / "a.csv", "P,Q,R\nA,B,10\n")
    assert "--column FIELD=HEADER" in command("import", path, "-o", output)[2]
    mapping = ["--sheet", "a=headings", "--column", "from=P", "--column", "a.csv:to=Q", "--column", "length=R"]
    assert command("import", path, "-o", output, *mapping)[0] == 0
    assert "did you mean 'length'?" in command("import", path, "-o", output, "--column", "lenght=R")[2]


def test_units_override_a_drawings_own(command, tmp_path, output):
    path = drawing(tmp_path / "a.dxf", lambda model: model.add_line((0, 0), (500, 0)), units=4)
    assert command("import", path, "-o", output, "--units", "m")[0] == 0
    assert lengths(load_project(output)) == [500]


def test_it_merges_in_place_and_a_bad_file_changes_nothing(command, tmp_path, output):
    save_project(tee(), output)
    assert command("import", written(tmp_path / "a.dxf", "0\nSECTION\n"), "-o", output, "--into", output)[0] == 2
    assert load_project(output) == tee()
    dates = written(tmp_path / "dates.csv", "id,due\nMain,9\n")
    assert "--into PROJECT" in command("import", dates, "-o", output)[2]
    assert command("import", dates, "-o", output, "--into", output)[0] == 0
    assert load_project(output).headings[0].due == 9
    assert "would be overwritten" in command("import", dates, "-o", dates)[2]


@pytest.mark.parametrize("is_frozen", [False, True])
def test_a_workbook_is_read_for_a_script_and_for_the_desktop_app(tmp_path, output, is_frozen):
    path = workbook(tmp_path / "a.xlsx", Mine=[["from", "to", "length"], [1, 2, 100]])
    call = f"sys.exit(main(['import', {str(path)!r}, '-o', {str(output)!r}]))"
    # Only the app's own script has the guard that `multiprocessing` needs.
    app = f"workbook._reader_process = workbook._frozen_reader_process\nif __name__ == '__main__': {call}"
    imports = (
        "import sys\nfrom mineplanner.cli.main import main\nfrom mineplanner.files.importing.tables import workbook"
    )
    script = written(tmp_path / "script.py", f"{imports}\n{app if is_frozen else call}")
    subprocess.run([sys.executable, script], env={**os.environ, "PYTHONPATH": str(ROOT)}, check=True)
    assert lengths(load_project(output)) == [100]


def test_walls_gaps_and_heights_have_flags(command, tmp_path, output):
    path = drawing(tmp_path / "a.dxf", walls([(0, 0), (400, 0)], [(200, 8), (200, 200)]))
    status, out, _ = command(
        "import", path, "-o", output, "--walls", "--close-gaps", "9", "--layer-height", "walls=-350"
    )
    assert (status, lengths(load_project(output), 0)) == (0, [200, 200, 200])
    assert "joined 1 gap" in out
    assert {crossing.z for crossing in load_project(output).crossings} == {-350}


def test_a_revised_design_re_times_the_saved_plan(command, tmp_path, output):
    save_project(with_saved_plan(tee(), "Budget", tee_schedule()), output)
    path = geojson(tmp_path / "v2.geojson", *map(tee().line, tee().headings), [(150, 0), (150, 70)])
    status, out, _ = command("import", path, "--into", output, "--revise", "-o", output)
    project = load_project(output)
    assert (status, len(project.plans), len(project.plans[0].schedule.drives)) == (0, 1, 6)
    assert "1 heading new, 70 m" in out
    assert "The plan 'Budget' is re-timed" in out
    assert_valid(project, project.plans[0].schedule)


def test_heavy_libraries_load_only_for_the_files_that_need_them(tmp_path, output):
    path = geojson(tmp_path / "a.geojson", [(0, 0), (500, 0)])
    script = f"""import sys
from mineplanner.cli.main import main
main(['import', {str(path)!r}, '-o', {str(output)!r}])
sys.exit(' '.join({{'pyogrio', 'pyproj', 'ezdxf', 'numba'}} & sys.modules.keys()) or 0)"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
