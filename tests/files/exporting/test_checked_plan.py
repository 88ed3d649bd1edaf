"""Exports of a plan that begins with a record of progress, and of one that leaves saved progress out."""

import json

import ezdxf
import pytest
from msgspec.structs import replace

from mineplanner.files.exporting import ReportOptions, export
from mineplanner.files.exporting.pdf import document
from mineplanner.model.continuation import Continuation
from mineplanner.model.problems import BrokenRuleError
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import Cost, SavedPlan
from tests.figures import texts_of
from tests.files.exporting.plans import save_plan, tee_in_progress
from tests.files.exporting.reading import csv_rows, ms_project_of, sheets, texts, workbook_of
from tests.mines import tee, tee_schedule

STATUS = "Status date 16 Jan 2026: 90 of 430 m driven"
LEFT_OUT = "This plan leaves out the progress recorded at 16 Jan 2026; 'mineplanner replan' takes it in"
PLANS = {STATUS: tee_in_progress(), LEFT_OUT: (tee_in_progress()[0], tee_schedule())}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return save_plan


@pytest.mark.parametrize("note", PLANS)
@pytest.mark.parametrize("suffix", [".svg", ".dxf", ".xml", ".xlsx"])
def test_the_face_of_each_export_says_how_it_stands_to_the_progress(tmp_path, suffix, note):
    path = tmp_path / f"plan{suffix}"
    warnings = export(*PLANS[note], path)
    assert note in (str(sheets(path)["Summary"]) if suffix == ".xlsx" else path.read_text("utf-8"))
    assert len(warnings) == (note == LEFT_OUT)


@pytest.mark.parametrize("note", PLANS)
def test_so_does_every_page_of_a_pdf(tmp_path, monkeypatch, note):
    pages = []
    monkeypatch.setattr(document.PdfPages, "savefig", lambda _, figure, **__: pages.append(texts_of(figure)))
    export(*PLANS[note], tmp_path / "plan.pdf")
    assert len(pages) > 5
    assert all(note in page for page in pages)


@pytest.mark.parametrize(
    "words",
    ["export mine.mineplan plan.json -o a.csv", "report mine.mineplan plan.json", "solve mine.mineplan --iterations 2"],
)
def test_a_command_that_leaves_progress_out_points_to_replan(command, files, words):
    files(*PLANS[LEFT_OUT])
    status, _, err = command(*words.split())
    assert (status in (0, 3), err.count("leaves out the progress"), "mineplanner replan" in err) == (True, 1, True)


def test_work_under_way_is_one_heading_and_two_tasks(tmp_path):
    book = workbook_of(tmp_path, *tee_in_progress())
    assert [(row["Status"], row["Metres done"], row["Float (days)"]) for row in book["Headings"][:3]] == [
        ("done", 50, ""),
        ("under way, late", 20, -3),
        ("under way, on time", 20, 5),
    ]
    export(*tee_in_progress(), tmp_path / "plan.csv")
    east = [row for row in csv_rows(tmp_path / "plan.csv") if row["heading"] == "East"]
    assert [(row["metres"], row["recorded"], row["status_date"]) for row in east] == [
        ("20.0", "TRUE", "2026-01-16"),
        ("180.0", "FALSE", "2026-01-16"),
    ]


def test_ms_project_has_the_status_date_and_the_actuals(tmp_path):
    root = ms_project_of(tmp_path, *tee_in_progress())
    east = [task for task in root.iter("Task") if task.findtext("Name") == "East"]
    assert root.findtext("StatusDate") == "2026-01-16T16:00:00"
    assert [texts(task, "PercentComplete", "ActualFinish") for task in east] == [
        ["100", "2026-01-16T16:00:00"],
        [None, None],
    ]


def test_the_drawing_ends_the_record_at_the_face(tmp_path):
    export(*tee_in_progress(), tmp_path / "plan.dxf")
    lines = ezdxf.readfile(tmp_path / "plan.dxf").modelspace().query("POLYLINE[layer=='Driven by the status date']")
    assert [tuple(list(line.points())[-1]) for line in lines] == [(50, 0, 0), (70, 0, 0), (50, 20, 0)]


def test_the_baseline_parts_actual_from_forecast(tmp_path):
    options = ReportOptions("month", baseline=SavedPlan("Budget", tee_schedule()))
    export(*tee_in_progress(), tmp_path / "report.xlsx", report=options)
    book = sheets(tmp_path / "report.xlsx")
    assert list(book["Metres against baseline"][0].values())[1:] == [260, 90, 140, -30, -30]
    keys = ("Work", "Days later", "Margin before", "Margin now", "Float before", "Float now")
    assert [book["Dates against baseline"][0][key] for key in keys] == ["East", 3, 0, -3, 0, -3]


def test_the_checker_judges_what_follows_the_record(tmp_path):
    project, schedule = tee_in_progress()
    hasty = tuple(replace(task, end=task.end - 1) if task is schedule.tasks[-1] else task for task in schedule.tasks)
    with pytest.raises(BrokenRuleError, match="takes 9 days instead of 10"):
        export(project, replace(schedule, tasks=hasty), tmp_path / "plan.csv")


def test_the_figures_of_a_record_are_worked_out_and_not_believed(tmp_path):
    project, schedule = tee_in_progress()
    summary = workbook_of(tmp_path, project, replace(schedule, cost=Cost(1, 1, 1, 3)))["Summary"]
    assert {row["Figure"]: row["Value"] for row in summary}["Total cost (EUR)"] == schedule.cost.total


def test_the_schedule_file_is_of_the_whole_mine_only_where_all_went_as_planned(tmp_path):
    project = replace(tee(), progress=Progress(10.0))
    rest = Continuation(project, tee_schedule())
    starts = []
    for plan in ((project, rest.joined(rest.plan)), tee_in_progress()):
        warnings = export(*plan, tmp_path / "plan.json")
        starts.append((json.loads((tmp_path / "plan.json").read_text())["tasks"][0]["start"], len(warnings)))
    assert starts == [(0, 0), (10, 1)]
