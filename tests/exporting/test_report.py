import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread
from msgspec.structs import replace

from mineplanner.charts.fonts import width_of
from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.palette import LIGHT, channels
from mineplanner.charts.pictures import gantt_picture, map_picture
from mineplanner.charts.sheet import Sheet
from mineplanner.charts.style import A4_LANDSCAPE
from mineplanner.files.exporting import export
from mineplanner.files.exporting.report.document import lay_out
from mineplanner.files.exporting.report.pages import BODY
from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from tests.exporting.plans import awkward_tee, finished_tee, late_tee, stack, star
from tests.figures import texts_of
from tests.mines import tee, tee_schedule, with_heading

CASES = {
    "late": late_tee(),
    "awkward names": awkward_tee(),
    "long names": star(3, ("crew " * 40, "队" * 200)),
    "no calendar": (replace(tee(), calendar=None), tee_schedule()),
    "finished": finished_tee(),
    "nothing drawn": (Project(), assess(Project(), [])),
    "mine alone": (tee(), None),
    "minutes": star(2, length=0.01),
    "aeons": star(2, length=1e9),
}


def painted(project, schedule):
    sheets = []
    for page in lay_out(project, schedule).pages:
        sheets.append(Sheet(*A4_LANDSCAPE, LIGHT))
        for paint, box in page:
            paint(sheets[-1], box)
    return sheets


def words_on(sheet):
    return [label.text for label in sheet.labels]


def test_the_first_page_has_the_plans_figures_and_true_contents():
    pages = [words_on(sheet) for sheet in painted(tee(), tee_schedule())]
    assert {"Tee", "On time", "€1,031,600", "24 Feb 2026", "430 m", "€13,600"} <= set(pages[0])
    contents = pages[0][pages[0].index("Contents") + 1 :]
    assert len(contents) == 16
    for chapter, number in zip(contents[::2], contents[1::2], strict=True):
        assert any(text.startswith(chapter.removesuffix("s")) for text in pages[int(number) - 1])


def test_five_days_from_monday_end_on_friday():
    words = [text for sheet in painted(tee(), tee_schedule()) for text in words_on(sheet)]
    assert "RH-1 · 5 Jan 2026 – 9 Jan 2026" in words
    row = words.index("Work list: RH-1") + 13
    assert words[row : row + 7] == ["1", "Main", "Shaft", "A", "5 Jan 2026", "9 Jan 2026", "5.0"]


def test_lateness_is_on_the_first_page_and_in_the_picture():
    assert {"LATE", "5 days LATE"} <= set(words_on(painted(*late_tee())[0]))
    assert "RH-1 · 12 Jan 2026 – 6 Feb 2026 · 5 days late" in texts_of(gantt_picture(*late_tee()))


def test_no_row_is_lost_between_pages():
    project, schedule = star(90, [f"M{n}" for n in range(25)])
    chapter, counts = "", Counter()
    for text in (text for sheet in painted(project, schedule)[1:] for text in words_on(sheet)):
        if found := re.match("Gantt chart by (machine|heading)|Work list|Costs|Machines", text):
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
    for sheet in painted(*CASES[case]):
        assert sheet.labels
        for label in (each for each in sheet.labels if not each.angle):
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
    assert pages == len(lay_out(*awkward_tee()).pages) == len(progress)


@pytest.mark.parametrize("view", ["gantt", "map"])
def test_a_picture_shows_each_machines_colour(view, tmp_path):
    export(tee(), tee_schedule(), tmp_path / "plan.png", view=view)
    pixels = (imread(tmp_path / "plan.png")[::2, ::2, :3] * 255).round()
    assert all((pixels == channels(colour)).all(axis=2).sum() > 500 for colour in ("#0072B2", "#E69F00"))


def test_the_map_names_its_headings_and_has_north_up():
    (drawing,) = map_picture(tee(), tee_schedule(), MineMap(tee(), tee_schedule())).artists
    places = {label.text: label for label in drawing.sheet.labels}
    assert places["North"].y < places["East"].y < places["South"].y
    assert places["Shaft"].x < places["Main"].x < places["East"].x


@pytest.mark.parametrize(("view", "seen"), [("map", {"Upper"}), ("3d", {"Upper", "Lower"})])
def test_the_upper_level_covers_the_lower_in_plan_and_not_in_3d(view, seen, tmp_path):
    export(*stack(), tmp_path / "plan.png", view=view)
    pixels = (imread(tmp_path / "plan.png")[..., :3] * 255).round()
    colours = {"Upper": "#0072B2", "Lower": "#E69F00"}
    assert {name for name, colour in colours.items() if (pixels == channels(colour)).all(axis=2).sum() > 3000} == seen
    texts = texts_of(map_picture(*stack(), MineMap(*stack(), in_3d=view == "3d")))
    assert (set(texts) & set(colours), "1 heading hidden beneath others" in texts) == (seen, view == "map")


def test_only_a_mine_with_depth_has_a_3d_page():
    assert ["3D view" in lay_out(*plan).contents for plan in (stack(), late_tee())] == [True, False]


def test_letters_that_no_font_has_are_warned_of(tmp_path):
    project = with_heading(tee(), "Main", name="Drift \U000efffd")
    (warning,) = export(project, tee_schedule(), tmp_path / "plan.svg")
    assert "no font on this computer has all the letters of 'Drift \U000efffd'" in warning
    assert "Drift □" in texts_of(gantt_picture(project, tee_schedule()))
    assert export(with_heading(tee(), "Main", name="Żółć\n$"), tee_schedule(), tmp_path / "plan.svg") == []
