import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from mineplanner.charts.canvas import A4_LANDSCAPE, Canvas
from mineplanner.charts.fonts import width_of
from mineplanner.charts.palette import LIGHT
from mineplanner.charts.pictures import gantt_picture
from mineplanner.files.exporting import ReportOptions, export
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.exporting.pdf.document import mine_pages, period_pages, plan_pages
from mineplanner.files.exporting.pdf.layout import BODY
from mineplanner.model.calendar import Calendar
from mineplanner.model.figures import assess
from mineplanner.model.problems import Problem
from mineplanner.model.project import Project
from mineplanner.model.schedule import SavedPlan
from tests.figures import texts_of
from tests.files.exporting.plans import (
    awkward_tee,
    finished_tee,
    jobs_only,
    late_tee,
    stack,
    star,
    stoping,
    tee_in_progress,
)
from tests.mines import tee, tee_schedule, with_heading

CASES = {
    "late": late_tee(),
    "format 2": stoping(),
    "in progress": tee_in_progress(),
    "jobs only": jobs_only(),
    "awkward names": awkward_tee(),
    "long names": star(3, ("crew " * 40, "队" * 200)),
    "no calendar": (replace(tee(), calendar=None), tee_schedule()),
    "finished": finished_tee(),
    "nothing drawn": (Project(), assess(Project(), [])),
    "mine alone": (tee(), None),
    "minutes": star(2, length=0.01),
    "aeons": star(2, length=1e9),
}


def lay_out(project, schedule, report=None, full=False):
    if schedule is None:
        return mine_pages(project)
    plan = CheckedPlan(project, schedule)
    return period_pages(plan, report) if report else plan_pages(plan, full=full)


def painted(project, schedule, **options):
    canvases = []
    for page in lay_out(project, schedule, **options).pages:
        canvases.append(Canvas(*A4_LANDSCAPE, LIGHT))
        for paint, box in page:
            paint(canvases[-1], box)
    return canvases


def words_on(canvas):
    return [label.text for label in canvas.labels]


def test_the_first_page_has_the_plans_figures_and_true_contents():
    pages = [words_on(canvas) for canvas in painted(tee(), tee_schedule())]
    assert {"Tee", "On time", "€1,031,600", "24 Feb 2026", "430 m", "€13,600"} <= set(pages[0])
    contents = pages[0][pages[0].index("Contents") + 1 :]
    assert len(contents) == 18
    for chapter, number in zip(contents[::2], contents[1::2], strict=True):
        assert any(text.startswith(chapter.removesuffix("s")) for text in pages[int(number) - 1])


def test_five_days_from_monday_end_on_friday():
    words = [text for canvas in painted(tee(), tee_schedule()) for text in words_on(canvas)]
    assert "RH-1 · 5 Jan 2026 – 9 Jan 2026" in words
    row = words.index("1", words.index("Work list: RH-1"))
    assert words[row : row + 7] == ["1", "Main", "Shaft", "A", "5 Jan 2026", "9 Jan 2026", "5.0"]


def test_lateness_is_on_the_first_page_and_in_the_picture():
    assert {"LATE", "5 days LATE"} <= set(words_on(painted(*late_tee())[0]))
    assert "RH-1 · 12 Jan 2026 – 6 Feb 2026 · 5 days late" in texts_of(gantt_picture(*late_tee()))


def test_the_default_report_does_not_grow_with_the_mine():
    small, large = (star(count, ("A", "B"), 4000 / count) for count in (50, 500))
    assert len(lay_out(*small).pages) == len(lay_out(*large).pages) <= 10 < len(lay_out(*large, full=True).pages)


def test_a_list_that_is_cut_says_so():
    project, schedule = star(40)
    project = replace(project, headings=tuple(replace(each, due=500.0) for each in project.headings))
    said = [
        any(
            "The first 32 of 40" in text
            for canvas in painted(project, schedule, full=full)
            for text in words_on(canvas)
        )
        for full in (False, True)
    ]
    assert said == [True, False]


def test_the_report_shows_the_rules_of_format_2_and_never_says_slack():
    words = [text for canvas in painted(*stoping()) for text in words_on(canvas)]
    assert {"late, 1.4%", "down", "peak 225 t a day · capacity 200, then 300", "Figures by level"} <= set(words)
    assert "2 Mar 2026 – 27 Mar 2026 · float 8 days · 4 days late" in words
    assert not any("slack" in text.lower() for text in words)


def test_standing_import_warnings_are_on_the_first_page(monkeypatch):
    doubt = Problem("the mine is 100 m across", severity="warning")
    monkeypatch.setattr("mineplanner.files.exporting.pdf.summary.standing_warnings", lambda project: [doubt])
    for schedule in (tee_schedule(), None):
        assert "Warning: the mine is 100 m across" in words_on(painted(tee(), schedule)[0])


def test_each_machine_has_a_look_ahead_sheet_of_its_own():
    first, second = (words_on(canvas) for canvas in painted(tee(), tee_schedule(), report=ReportOptions(look_ahead=2)))
    row = first.index("East")
    assert first[row : row + 9] == [
        "East",
        "A",
        "B",
        "12 Jan 2026",
        "6 Feb 2026",
        "200.0",
        "0.0",
        "50.0",
        "due 6 Feb 2026",
    ]
    assert (first[0], second[0], "East" in second) == ("Look-ahead: RH-1", "Look-ahead: DB-1", False)


def test_no_row_is_lost_between_pages():
    project, schedule = star(90, [f"M{n}" for n in range(25)])
    chapter, counts = "", Counter()
    for text in (text for canvas in painted(project, schedule, full=True)[1:] for text in words_on(canvas)):
        if found := re.match("Gantt chart by (machine|heading)|Work list|Costs|Due dates", text):
            chapter = found[0]
        counts[chapter, text] += 1
    for section, names in (
        ("Gantt chart by machine", project.machine_by_id),
        ("Gantt chart by heading", schedule.drives),
        ("Work list", schedule.drives),
    ):
        assert [counts[section, name] for name in names] == [1] * len(names)


@pytest.mark.parametrize("case", CASES)
def test_all_text_stays_on_the_page(case):
    project, schedule = CASES[case]
    reports = [ReportOptions(baseline=SavedPlan("Old", schedule)), ReportOptions(look_ahead=13)] if schedule else []
    for canvas in (canvas for report in (None, *reports) for canvas in painted(project, schedule, report=report)):
        assert canvas.labels
        for label in (each for each in canvas.labels if not each.angle):
            assert BODY.left - 8 <= label.x <= BODY.right + 12 - width_of(label.text, label.size, label.bold), label
            assert BODY.top <= label.y <= BODY.bottom + 3, label


@pytest.mark.parametrize("case", CASES)
def test_all_pictures_of_any_plan_are_sound_svg(case, tmp_path):
    project, schedule = CASES[case]
    for view in ("gantt", "map", "3d") if schedule else ("map", "3d"):
        export(project, schedule, tmp_path / "plan.svg", view=view)
        assert ElementTree.parse(tmp_path / "plan.svg").getroot().tag.endswith("svg")
        assert f"<!-- {project.name or 'Mine development'} -->" in (tmp_path / "plan.svg").read_text("utf-8")


def test_the_pdf_has_all_its_pages(tmp_path):
    progress = []
    export(*awkward_tee(), tmp_path / "plan.pdf", on_progress=progress.append)
    pages = len(re.findall(rb"/Type /Page\b", (tmp_path / "plan.pdf").read_bytes()))
    assert pages == len(lay_out(*awkward_tee()).pages) < len(progress)
    assert progress == sorted(progress)


def test_only_a_mine_with_depth_has_a_3d_page():
    assert ["3D view" in lay_out(*plan).contents for plan in (stack(), late_tee())] == [True, False]


def test_letters_that_no_font_has_are_warned_of(tmp_path):
    project = with_heading(tee(), "Main", name="Drift \U000efffd")
    (warning,) = export(project, tee_schedule(), tmp_path / "plan.svg")
    assert "no font on this computer has all the letters of 'Drift \U000efffd'" in warning
    assert "Drift □" in texts_of(gantt_picture(project, tee_schedule()))
    assert export(with_heading(tee(), "Main", name="Żółć\n$"), tee_schedule(), tmp_path / "plan.svg") == []


@pytest.mark.parametrize(
    ("workdays", "text"),
    [("mon tue wed thu fri", "Monday to Friday"), ("mon wed fri", "Mon, Wed, Fri"), ("sat sun", "Sat, Sun")],
)
def test_the_first_page_names_the_working_week(workdays, text):
    project = replace(tee(), calendar=Calendar(tee().calendar.start, tuple(workdays.split())), headings=())
    assert any(line.endswith(f"works {text}") for line in words_on(painted(project, assess(project, []))[0]))
