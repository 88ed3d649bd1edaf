import json

import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import FORMATS, export
from mineplanner.model.problems import BrokenRuleError
from tests.files.exporting.plans import finished_tee, late_tee, save_plan, star, stoping
from tests.mines import tee, tee_schedule, with_heading


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return save_plan


@pytest.mark.parametrize(
    "plan", [(tee(), tee_schedule()), finished_tee(), stoping()], ids=["tee", "finished", "format 2"]
)
def test_writes_every_format(command, files, plan):
    written, names = files(*plan), sorted(f"out{suffix.upper()}" for suffix in FORMATS)
    status, out, err = command("export", "mine.mineplan", "plan.json", "-o", *names[1:], "-o", names[0])
    assert (status, err, written()) == (0, "", names)
    assert out.count("Wrote") == len(names)


def test_a_late_plan_is_written_and_ends_with_3(command, files, tmp_path):
    files(*late_tee())
    status, out, _ = command("export", "mine.mineplan", "plan.json", "-o", "out.json")
    assert (status, "LATE" in out) == (3, True)
    assert json.loads((tmp_path / "out.json").read_text())["tasks"][0]["end_date"] == "2026-01-09"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("plan.json -o a.csv b.xslx", "b.xslx: there is no export to '.xslx'"),
        ("plan.json -o a.csv b", "b: has no extension"),
        ("plan.json -o a.csv missing/b.pdf", "the folder 'missing' does not exist"),
        ("plan.json -o a.csv plan.json", "would be overwritten"),
        ("plan.json -o a.csv --start 2030-01-01", "leave out --start"),
        ("plan.json -o a.csv --start 2030-02-30", "a date that exists, written YYYY-MM-DD, not '2030-02-30'"),
        ("-o a.csv b.xml", "give a schedule"),
        ("-o a.csv b.png --view gantt", "a Gantt chart shows a plan"),
        ("mine.mineplan -o a.csv", "mine.mineplan: "),
    ],
)
def test_bad_usage_is_named_before_anything_is_written(command, files, words, message):
    written = files(tee(), tee_schedule())
    status, _, err = command("export", "mine.mineplan", *words.split())
    assert (status, written()) == (2, [])
    assert message in err


def test_ms_project_asks_for_a_start_where_there_is_no_calendar(command, files, tmp_path):
    files(replace(tee(), calendar=None), tee_schedule())
    status, _, err = command("export", "mine.mineplan", "plan.json", "-o", "a.xml")
    assert (status, "--start YYYY-MM-DD" in err) == (2, True)
    assert command("export", "mine.mineplan", "plan.json", "-o", "a.xml", "--start", "2026-01-05")[0] == 0
    assert "<Finish>2026-01-09T16:00:00</Finish>" in (tmp_path / "a.xml").read_text()


def test_one_file_that_fails_does_not_cost_the_others(command, files):
    written = files(*star(1, length=1e6))
    status, _, err = command("export", "mine.mineplan", "plan.json", "-o", "a.xml", "b.csv")
    assert (status, written(), err.startswith("a.xml: ")) == (2, ["b.csv"], True)


@pytest.mark.parametrize("suffix", [".pdf", ".xlsx", ".xml", ".dxf", ".png"])
def test_a_stopped_export_leaves_the_old_file_whole(tmp_path, suffix):
    def stop(fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    (tmp_path / f"plan{suffix}").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        export(tee(), tee_schedule(), tmp_path / f"plan{suffix}", on_progress=stop)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_nothing_is_written_of_a_plan_that_breaks_a_rule(tmp_path, suffix):
    with pytest.raises(BrokenRuleError, match="takes 5 days instead of 7"):
        export(with_heading(tee(), "Main", length=70.0), tee_schedule(), tmp_path / f"plan{suffix}")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("output", "message"), [("a.xml", "--start"), ("a.docx", "no export"), ("no/a.pdf", "folder")])
def test_solve_refuses_a_bad_output_before_it_searches(command, files, monkeypatch, output, message):
    monkeypatch.setattr("mineplanner.search.solver.solve", lambda *_, **__: pytest.fail("it searched"))
    written = files(replace(tee(), calendar=None), tee_schedule())
    status, _, err = command("solve", "mine.mineplan", "-o", "a.csv", "-o", output)
    assert (status, message in err, written()) == (2, True, [])


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_write_that_fails_midway_names_the_cause_and_the_next_file_is_still_tried(command, files, suffix):
    resource = pytest.importorskip("resource")
    written, limits = files(tee(), tee_schedule()), resource.getrlimit(resource.RLIMIT_FSIZE)
    command("export", "mine.mineplan", "plan.json", "-o", "warm.svg")  # matplotlib lists the fonts in a file
    # A limit on the size of files fails a write as a full disk does. The CSV file of this plan is below it.
    resource.setrlimit(resource.RLIMIT_FSIZE, (100 if suffix == ".csv" else 700, limits[1]))
    try:
        status, _, err = command("export", "mine.mineplan", "plan.json", "-o", f"a{suffix}", "b.csv")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    cause = "it is made in the temporary folder" if suffix == ".gpkg" else "File too large"
    assert (status, f"a{suffix}: cannot be written: {cause}" in err) == (2, True)
    assert written() == (["warm.svg"] if suffix == ".csv" else ["b.csv", "warm.svg"])
