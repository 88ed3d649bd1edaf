"""A replan in words, tables and a chart."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from mineplanner.model import wording
from mineplanner.model.comparison import Move, move_text, shift_text
from mineplanner.model.problems import listed
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import spared_idle_text
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.studies.replan_study import MarginChange, Replan
from mineplanner.studies.study_report import Listing, ListingField, StudyReport, missed_text

if TYPE_CHECKING:
    from mineplanner.charts.canvas import Box, Canvas

MOVE_FIELDS = (
    ListingField("heading", "Work", "heading"),
    ListingField("old_machine", ""),
    ListingField("machine", ""),
    ListingField("old_finish", "Was to end", "finish"),
    ListingField("finish", "Ends", "finish"),
    ListingField("days_later", "", "days"),
    ListingField("change", "Change"),
)
DATE_FIELDS = (
    ListingField("heading", "Work", "heading"),
    ListingField("outlook", "Outlook"),
    ListingField("due", "Due", "due"),
    ListingField("finish", "Ends", "finish"),
    ListingField("old_margin_days", "Old margin (d)", "days"),
    ListingField("margin_days", "Margin (d)", "days"),
)


def replan_report(replan: Replan) -> StudyReport:
    project, plan, moves, dates = replan.continuation.project, replan.schedule, replan.moves, replan.dates
    listings = (
        Listing("What moved", MOVE_FIELDS, [*map(_move_row, moves), *_job_rows(replan)]),
        Listing(
            "Dates",
            DATE_FIELDS,
            [_date_row(plan, date) for date in dates],
            alarms={row for row, date in enumerate(dates) if date.verdict != "on time"},
        ),
    )
    headline = (
        wording.money(plan.cost.total, project.currency),
        f"ends {wording.end_text(project, plan.makespan)}" if replan.rest.tasks else "nothing is left to drive",
        wording.punctuality(project, plan),
    )
    notes = list(_notes(replan, moves, dates))
    return StudyReport(project, replan.title, " · ".join(headline), notes, listings, partial(_paint, replan))


def _move_row(move: Move) -> tuple[object, ...]:
    old, new = move.before, move.after
    return (move.heading, old.machine, new.machine, old.end, new.end, move.end_shift, move_text(move))


def _job_rows(replan: Replan) -> Iterator[tuple[object, ...]]:
    old = replan.old_schedule.jobs
    for name, task in replan.schedule.jobs.items():
        if name in old and abs(shift := task.end - old[name].end) > TIME_TOLERANCE:
            yield (name, None, None, old[name].end, task.end, shift, f"ends {shift_text(shift)}")


def _date_row(plan: Schedule, date: MarginChange) -> tuple[object, ...]:
    return (date.work, date.verdict, date.work, plan.work[date.work].end, date.old_margin, date.margin)


def _notes(replan: Replan, moves: list[Move], dates: list[MarginChange]) -> Iterator[str]:
    project, plan = replan.project, replan.schedule
    if not replan.deviates and not moves and not round(plan.cost.total - replan.old_schedule.cost.total):
        yield "The old plan stands: no better one was found for what remains."
    else:
        reassigned = sum(move.is_reassigned for move in moves)
        cost = wording.cost_difference(plan.cost.total - replan.old_schedule.cost.total, project.currency)
        against = "than" if round(plan.cost.total - replan.old_schedule.cost.total) else "as"
        to_others = f", {reassigned:,} of them to another machine" if reassigned else ""
        yield f"It costs {cost} {against} the old plan. {wording.counted(len(moves), 'heading')} moved{to_others}."
    if missed := {date.work: -date.margin for date in dates if date.verdict == "missed"}:
        yield missed_text(missed)
    by_verdict = {word: [date.work for date in dates if date.verdict == word] for word in ("late", "at risk")}
    if warnings := [f"{word.capitalize()}: {listed(names, 4)}." for word, names in by_verdict.items() if names]:
        yield " ".join(warnings)
    if replan.deviates:
        rest = replan.rest.cost.total
        spent, to_come = (wording.money(each, project.currency) for each in (plan.cost.total - rest, rest))
        yield f"{spent} is spent, at planned prices, and {to_come} is to come."
        if plan.cost.total < replan.old_schedule.cost.total and (spared := spared_idle_text(project, plan)):
            yield spared
        if replan.retimed.rank != plan.rank:
            yield f"Keeping the old order would {_alternative_text(project, plan, replan.retimed)}."
    if replan.dearer:
        yield f"If it may cost more than the old plan, it can {_alternative_text(project, plan, replan.dearer)}."


def _alternative_text(project: Project, chosen: Schedule, other: Schedule) -> str:
    difference = wording.cost_difference(other.cost.total - chosen.cost.total, project.currency)
    return f"be {wording.lateness(other)} and cost {difference}"


def _paint(replan: Replan, canvas: "Canvas", box: "Box") -> None:
    from mineplanner.charts.study_charts import paint_replan

    moved = {move.heading for move in replan.moves} | {str(row[0]) for row in _job_rows(replan)}
    paint_replan(canvas, box, replan.project, replan.old_schedule, replan.schedule, replan.past.at, moved)
