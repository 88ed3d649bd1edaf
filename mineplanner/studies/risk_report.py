"""A plan's risk in words, tables and a chart."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from mineplanner.model import wording
from mineplanner.model.figures import due_margin, due_margins, is_late
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import status_text
from mineplanner.studies.risk_study import DateRisk, Risk
from mineplanner.studies.safer_plan import SaferPlan
from mineplanner.studies.study_report import Listing, ListingField, StudyReport, chance_text, missed_text, work_text
from mineplanner.studies.uncertainty import DEFAULT_CONFIDENCE

if TYPE_CHECKING:
    from mineplanner.charts.canvas import Box, Canvas

DATE_FIELDS = (
    ListingField("heading", "Work", "heading"),
    ListingField("chance_on_time", "On time", "chance"),
    ListingField("due", "Due", "due"),
    ListingField("planned_finish", "Planned", "finish"),
    ListingField("margin_days", "Margin (d)", "days"),
    ListingField("p10_finish", "", "finish"),
    ListingField("p50_finish", "", "finish"),
    ListingField("p90_finish", "P90", "finish"),
    ListingField("main_cause", "Main cause", "heading"),
)
RANGE_FIELDS = (
    ListingField("case", "Case"),
    ListingField("cost", "Cost", "money"),
    ListingField("finish", "Ends", "finish"),
    ListingField("makespan", "Working days", "days"),
)
CAUSE_FIELDS = (
    ListingField("heading", "Work", "heading"),
    ListingField("machine", "Machine"),
    ListingField("share_of_replays", "Causes a miss in", "chance"),
)


def risk_report(risk: Risk, confidence: float = DEFAULT_CONFIDENCE) -> StudyReport:
    """Return the report of a plan's risk. Dates with a chance below `confidence` are marked."""
    project, plan, dates = risk.project, risk.schedule, _least_sure_first(risk)
    cases = ("as planned", "P10", "P50", "P90")
    ends = (plan.makespan, *risk.finish)
    listings = (
        Listing(
            "Dates",
            DATE_FIELDS,
            [_date_row(risk, date) for date in dates],
            alarms={row for row, date in enumerate(dates) if date.chance < confidence},
        ),
        Listing(
            "Cost and finish", RANGE_FIELDS, list(zip(cases, (plan.cost.total, *risk.cost), ends, ends, strict=True))
        ),
        Listing("Causes", CAUSE_FIELDS, [(name, _machine(plan, name), share) for name, share in risk.causes.items()]),
    )
    has_dates = any(date.work not in project.targets for date in dates)
    which = "every date" if risk.schedule.admissible or not risk.rest.admissible else "every date that is still open"
    chance = f"{chance_text(risk.chance_of_all)} chance of meeting {which}" if has_dates else "No due dates"
    cost, end = wording.money(risk.cost.p90, project.currency), wording.end_text(project, risk.finish.p90)
    headline = f"{chance} · P90: {cost}, ends {end}"
    return StudyReport(project, "Risk", headline, list(_notes(risk)), listings, partial(_paint, risk, confidence))


def safer_report(safer: SaferPlan) -> StudyReport:
    """Return the report of the plan with margins, with a note on what the margins cost."""
    report, aim = risk_report(safer.after, safer.confidence), chance_text(safer.confidence)
    price = wording.cost_difference(safer.price, safer.after.project.currency)
    before = safer.before.schedule.cost.total
    share = f" ({100 * safer.price / before:+.1f}%)" if before else ""
    change = f"costs {price}{share}, and raises the chance from {chance_text(safer.before.chance_of_all)}"
    if safer.after is safer.before:
        outcome = f"The plan reaches {aim} as it is." if safer.is_reached else "No surer plan was found."
    else:
        outcome = f"The plan with margins {change}."
    if not safer.is_reached:
        advice = "the search was stopped" if safer.was_stopped else "add a machine, or move the least sure dates"
        outcome += f" {aim} was not reached: {advice}."
    elif safer.price < 0:
        outcome += " The old plan was not the cheapest: optimise it first, to see the price of the margins alone."
    return report._replace(title=f"Plan for {aim} confidence", notes=[outcome, *report.notes])


def _notes(risk: Risk) -> Iterator[str]:
    project, past = risk.project, risk.continuation.past
    yield risk.uncertainty.describe(project)
    if past and past.at:
        yield f"The record until {status_text(project, past.at)} is certain; only the rest is replayed."
        margins = due_margins(project, risk.schedule).items()
        if missed := {name: -margin for name, margin in margins if past.has_finished(name) and is_late(margin)}:
            yield missed_text(missed)
    if risk.continuation.remainder.targets:
        yield "A missed target adds to the cost, and does not count as a missed date."
    if risk.chance_of_overstay:
        share = chance_text(risk.chance_of_overstay)
        yield f"In {share} of the replays, work outlasts its machine's stay or a resource's capacity."


def _machine(plan: Schedule, work_id: str) -> str | None:
    return plan.drives[work_id].machine if work_id in plan.drives else None


def _least_sure_first(risk: Risk) -> list[DateRisk]:
    return sorted(risk.dates, key=lambda date: date.chance)


def _date_row(risk: Risk, date: DateRisk) -> tuple[object, ...]:
    name = date.work
    task = risk.schedule.work[name]
    return (name, date.chance, name, task.end, due_margin(risk.project, task), *date.finish, date.main_cause)


def _paint(risk: Risk, confidence: float, canvas: "Canvas", box: "Box") -> None:
    from mineplanner.charts.study_charts import Bar, paint_risk

    dates = [
        Bar(work_text(risk.project, date.work), date.chance, chance_text(date.chance), date.chance < confidence)
        for date in _least_sure_first(risk)
    ]
    causes = [Bar(work_text(risk.project, name), share, chance_text(share)) for name, share in risk.causes.items()]
    paint_risk(canvas, box, risk.project, risk.schedule.makespan, risk.makespans, dates, causes)
