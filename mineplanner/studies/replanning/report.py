"""A replan in words, tables and a chart."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from mineplanner.model import wording
from mineplanner.model.comparison import Move, move_text
from mineplanner.model.problems import listed
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.studies.replanning.study import DateOutlook, Replan
from mineplanner.studies.report import Field, Listing, Report

if TYPE_CHECKING:
    from mineplanner.charts.sheet import Box, Sheet

MOVE_FIELDS = (
    Field("heading", "Heading", "heading"),
    Field("old_machine", ""),
    Field("machine", ""),
    Field("old_finish", "Was to end", "finish"),
    Field("finish", "Ends", "finish"),
    Field("days_later", "", "days"),
    Field("change", "Change"),
)
DATE_FIELDS = (
    Field("heading", "Heading", "heading"),
    Field("outlook", "Outlook"),
    Field("due", "Due", "due"),
    Field("finish", "Ends", "finish"),
    Field("old_margin_days", "Old margin (d)", "days"),
    Field("margin_days", "Margin (d)", "days"),
)


def replan_report(replan: Replan) -> Report:
    project, plan, moves, dates = replan.project, replan.schedule, replan.moves, replan.dates
    listings = (
        Listing("What moved", MOVE_FIELDS, [_move_row(move) for move in moves]),
        Listing(
            "Dates",
            DATE_FIELDS,
            [_date_row(plan, date) for date in dates],
            alarms={row for row, date in enumerate(dates) if date.outlook != "on time"},
        ),
    )
    headline = (
        wording.money(replan.total_cost, project.currency),
        f"ends {wording.end_text(project, plan.makespan)}" if plan.tasks else "nothing is left to drive",
        wording.punctuality(project, plan),
    )
    notes = list(_notes(replan, moves, dates))
    return Report(project, replan.title, " · ".join(headline), notes, listings, partial(_paint, replan))


def _move_row(move: Move) -> tuple[object, ...]:
    old, new = move.before, move.after
    return (move.heading, old.machine, new.machine, old.end, new.end, move.end_shift, move_text(move))


def _date_row(plan: Schedule, date: DateOutlook) -> tuple[object, ...]:
    return (date.heading, date.outlook, date.heading, plan.drives[date.heading].end, date.old_slack, date.slack)


def _notes(replan: Replan, moves: list[Move], dates: list[DateOutlook]) -> Iterator[str]:
    project, plan = replan.project, replan.schedule
    if not replan.deviates and not moves and plan.cost == replan.old_schedule.cost:
        yield "The old plan stands: no better one was found for what remains."
    else:
        reassigned = sum(move.is_reassigned for move in moves)
        cost = wording.cost_difference(replan.total_cost - replan.old_schedule.cost.total, project.currency)
        moved = f"{wording.counted(len(moves), 'heading')} moved, {reassigned:,} to another machine"
        yield f"Against the old plan it costs {cost}; {moved}."
    by_outlook = {word: [date.heading for date in dates if date.outlook == word] for word in ("late", "at risk")}
    if worries := [f"{word.capitalize()}: {listed(names, 4)}." for word, names in by_outlook.items() if names]:
        yield " ".join(worries)
    if replan.deviates:
        spent, to_come = (wording.money(amount, project.currency) for amount in (replan.spent, plan.cost.total))
        yield f"{spent} is spent, at planned prices, and {to_come} is to come."
        if replan.carried_on.rank != plan.rank:
            yield f"Keeping the old order would {_instead(project, plan, replan.carried_on)}."
    if replan.dearer:
        yield f"If it may cost more than the old plan, it can {_instead(project, plan, replan.dearer)}."


def _instead(project: Project, chosen: Schedule, other: Schedule) -> str:
    difference = wording.cost_difference(other.cost.total - chosen.cost.total, project.currency)
    return f"be {wording.lateness(other)} and cost {difference}"


def _paint(replan: Replan, sheet: "Sheet", box: "Box") -> None:
    from mineplanner.charts.studies import paint_replan

    moved = {move.heading for move in replan.moves}
    paint_replan(sheet, box, replan.old_project, replan.old_schedule, replan.schedule, replan.status.at, moved)
