import pytest
from msgspec.structs import replace
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolButton

from mineplanner.gui.network.painting.mine import HIGHLIGHT, MOVED, PAST_TINT
from mineplanner.gui.network.painting.primitives import blended
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.continuation import Continuation
from mineplanner.model.problems import Item
from mineplanner.model.progress import HeadingProgress, Progress
from tests.files.exporting.plans import stoping
from tests.gui.network.map_user import LEFT, Key
from tests.gui.network.samples import (
    CREW,
    EAST,
    NORTH,
    ROADHEADER,
    SOUTH,
    job_pixel,
    legend_texts,
    show_tee,
)
from tests.mines import tee, tee_schedule, with_heading


def test_headings_have_their_machines_colour_and_number(user):
    show_tee(user, tee())
    assert user.sees(ROADHEADER, EAST)
    assert user.sees(CREW, NORTH)
    assert legend_texts(user) == ["RH-1", "DB-1", "Access", "Transport", "Due"]
    assert user.view.state.plan.sequence_by_machine.tolist() == [1, 2, 1, 3]
    assert user.view.state.plan.sequence.tolist() == [1, 2, 3, 4]


def test_the_arrow_follows_the_driving_not_the_drawing(user):
    show_tee(user, edits.reverse_headings(tee(), ["East"]))
    assert user.sees(ROADHEADER, (197, 4), reach=1)
    assert not user.sees(ROADHEADER, (103, 5), reach=1)


def test_the_time_cursor_shows_a_heading_partly_driven_from_the_right_end(user):
    show_tee(user, edits.reverse_headings(tee(), ["East"]))
    user.workspace.set_time(12.5)
    assert user.sees(ROADHEADER, EAST)
    assert user.sees(ROADHEADER, (125, -7), reach=1)  # the machine, 75 m in
    assert not user.sees(ROADHEADER, (200, 0))
    assert not user.sees(ROADHEADER, SOUTH)
    assert user.pane.time_bar.date.text() == "21 Jan 2026 · day 13"


def test_recorded_progress_is_hollow_up_to_the_face_and_the_status_date_is_on_the_time_bar(user):
    show_tee(user, tee())
    behind = {"East": HeadingProgress(metres=60.0)}
    rest = Continuation(replace(tee(), progress=Progress(15.0, behind)), tee_schedule())
    user.workspace.show_plan(ShownPlan(rest.project, rest.joined(rest.plan)))
    tinted = blended(ROADHEADER, colours().base, PAST_TINT)
    assert [user.sees(tinted, (x, 0)) for x in (20, 104, 116)] == [True, True, False]
    assert [user.sees(ROADHEADER, (x, 0)) for x in (20, 104, 116)] == [False, False, True]
    assert "Driven by 23 Jan 2026" in legend_texts(user)
    assert "RH-1 drove 60 m from A" in user.view.tooltip_at(user.pixel(EAST))
    [button] = [each for each in user.pane.time_bar.findChildren(QToolButton) if each.text() == "Status 23 Jan 2026"]
    QTest.mouseClick(button, LEFT)
    at_the_face = user.view.state.plan.positions(user.workspace.time)[0]
    assert (user.workspace.time, at_the_face.heading, at_the_face.share) == (15, "East", pytest.approx(0.3))
    assert not user.sees(ROADHEADER, (200, 0))


def test_what_the_last_change_moved_glows(user):
    show_tee(user, tee())
    *others, south = tee_schedule().tasks
    before = replace(tee_schedule(), tasks=(*others, replace(south, start=30, end=40)))
    user.workspace.show_plan(ShownPlan(tee(), tee_schedule()), before)
    glow = blended(MOVED, colours().base, 0.62)
    assert (user.sees(glow, SOUTH, reach=7), user.sees(glow, NORTH, reach=7), legend_texts(user)[-1]) == (
        True,
        False,
        "Moved",
    )


def test_transport_routes_show_without_a_selection(user):
    show_tee(user, tee())

    def inked_beside(x):
        at = user.pixel((x, -6))
        return (user.picture()[at.y() - 1 : at.y() + 2, at.x() - 3 : at.x() + 3, 0] < 160).any()

    assert (inked_beside(110), inked_beside(13)) == (True, False)
    user.choose(user.pane.view_commands.layers, "Transport routes")
    assert not inked_beside(110)


def test_a_selected_transport_shows_its_route(user):
    show_tee(user, tee())
    beside = (220, 9)
    assert not user.sees(colours().text, beside, reach=3)
    user.workspace.select(transport=tee_schedule().transports[0])
    assert user.sees(colours().text, beside, reach=3)


def test_the_chain_of_why_is_lit_up(user):
    show_tee(user, tee())
    glow = blended(HIGHLIGHT, colours().base, 0.3)
    user.workspace.set_highlight(["South", "gone"])
    assert user.sees(glow, SOUTH, reach=8)
    assert not user.sees(glow, EAST, reach=8)


def test_a_job_has_a_mark_with_a_tooltip_and_is_selected_and_deleted(user):
    user.show_plan(ShownPlan(*stoping()))
    assert (job_pixel(user, "Stope") - user.pixel("C")).manhattanLength() < 20
    lines = user.view.tooltip_at(job_pixel(user, "Stope")).splitlines()
    assert (lines[:2], lines[-1]) == (["Job Stope", "20 days, at C"], "4 days past its target")
    user.click(job_pixel(user, "Handover"))
    assert user.workspace.selection.items == (Item("job", "Handover"),)
    user.key(Key.Key_Delete)
    assert list(user.project.job_by_id) == ["Stope"]


def test_a_jobs_mark_fills_as_it_is_done(user):
    user.show_plan(ShownPlan(*stoping()))

    def ink(time):
        user.workspace.set_time(time)
        at = job_pixel(user, "Stope")
        return (255 - user.picture()[at.y() - 5 : at.y() + 6, at.x() - 3 : at.x() + 4]).sum()

    assert ink(35) < ink(50) < ink(60)


@pytest.mark.parametrize("change", [{"due": 9.0}, {"driven": True}, {"machine": "RH-1"}, {"not_before": 2.0}])
def test_each_kind_of_heading_looks_different(user, change):
    user.open(tee())
    at, plain = user.pixel((25, 0)), user.picture()
    user.workspace.document.edit("Change", with_heading(tee(), "Main", **change))
    around = (slice(at.y() - 30, at.y() + 30), slice(at.x() - 15, at.x() + 15))
    assert (user.picture()[around] != plain[around]).any(axis=2).sum() > 40


def test_a_selected_machine_with_no_work_does_not_fade_the_mine(user):
    project, machine = edits.add_machine(tee(), "roadheader")
    show_tee(user, project)
    user.workspace.select([Item("machine", machine)])
    assert user.sees(ROADHEADER, EAST)
