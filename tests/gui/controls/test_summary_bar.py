from tests.mines import tee, tee_schedule, with_heading


def test_the_summary_has_the_schedules_figures(tee_ui):
    assert [tee_ui.summary_text(name) for name in ("cost", "end", "punctuality", "transports", "change", "status")] == [
        *("€1,031,600", "ends 24 Feb 2026", "all on time", "1 transport", "", "")
    ]


def test_an_edit_is_priced_and_what_moved_is_marked(tee_ui):
    tee_ui.edit(with_heading(tee(), "South", length=101.0))
    assert (tee_ui.summary_text("kind"), tee_ui.summary_text("change")) == (
        "Edit",
        "+€2,680, ends 0.1 days later · 1 moved",
    )
    chart = tee_ui.gantt.chart
    assert tee_ui.workspace.moved == {chart.work_ids[bar] for bar in chart.is_moved.nonzero()[0]} == {"South"}
    tee_ui.undo()
    assert (tee_ui.plan.schedule, tee_ui.summary_text("change")[:7]) == (tee_schedule(), "−€2,680")


def test_an_edit_that_breaks_nothing_changes_nothing(tee_ui):
    tee_ui.edit(with_heading(tee(), "Main", due=900.0))
    assert (tee_ui.plan.schedule.tasks, tee_ui.summary_text("change")) == (
        tee_schedule().tasks,
        "the plan is unchanged",
    )
    tee_ui.edit(with_heading(tee_ui.workspace.project, "East", name="Belt road"))
    assert (tee_ui.plan.project.heading_by_id["East"].label, tee_ui.summary_text("change")) == ("Belt road", "")
