"""A fleet study in words, a table and a chart."""

from functools import partial
from typing import TYPE_CHECKING, Any, get_args

from mineplanner.model import wording
from mineplanner.model.status import status_text, status_time
from mineplanner.studies.fleet_study import FleetStudy, Mix, Verdict
from mineplanner.studies.study_report import Listing, ListingField, StudyReport

if TYPE_CHECKING:
    from mineplanner.charts.canvas import Box, Canvas

CSV_FIELDS = (ListingField("on_time", ""), ListingField("cost", "Cost", "money"), ListingField("makespan", "", "days"))
BRINGING_IN = ListingField("bringing_in", "Of it, bringing in", "money")
PROGRESS_LEFT_OUT = (
    "The project's progress is NOT counted, because it has no saved plan that was followed. Replan first."
)
DISPLAY_FIELDS = (
    ListingField("finish", "Ends", "finish"),
    ListingField("days_late", "", "days"),
    ListingField("verdict", "Dates"),
)


def fleet_report(study: FleetStudy) -> StudyReport:
    types = [ListingField(name, name, "count") for name in study.mixes[0].counts]
    cheapest, present = study.cheapest, study.present
    figures = [*CSV_FIELDS, *[BRINGING_IN] * bool(study.prices)]
    listing = Listing(
        "Mixes",
        [*types, *figures, *DISPLAY_FIELDS, ListingField("remark", "Remark")],
        [_row(mix, cheapest, present, bool(study.prices)) for mix in study.mixes],
        alarms={row for row, mix in enumerate(study.mixes) if mix.verdict not in ("on time", "stopped")},
        marks={row for row, mix in enumerate(study.mixes) if mix is cheapest},
    )
    return StudyReport(
        project=study.project,
        title="Fleet study",
        headline=_headline(study),
        notes=list(
            filter(
                None, (_present_fleet_text(study), _counts_text(study), PROGRESS_LEFT_OUT * study.leaves_progress_out)
            )
        ),
        listings=[listing],
        paint=partial(_paint, study),
        csv_columns=len(types) + len(figures),
    )


def mix_text(mix: Mix) -> str:
    """Return the mix in words, such as "2 × roadheader, 1 × jumbo"."""
    return ", ".join(f"{count} × {name}" for name, count in mix.counts.items())


def mix_label(mix: Mix) -> str:
    """Return the mix as a chart's label, such as "2+1"."""
    return "+".join(map(str, mix.counts.values()))


def _row(mix: Mix, cheapest: Mix | None, present: Mix | None, has_prices: bool) -> list[Any]:
    remarks = ("cheapest on time" * (mix is cheapest), "present fleet" * (mix is present), mix.reason)
    remark, on_time = "; ".join(filter(None, remarks)), None if mix.verdict == "stopped" else mix.verdict == "on time"
    bringing_in = [mix.bringing_in] * has_prices
    if (plan := mix.schedule) is None:
        return [*mix.counts.values(), on_time, None, None, *bringing_in, None, None, mix.verdict, remark]
    figures = (mix.cost, plan.makespan, *bringing_in, plan.makespan, plan.days_late)
    dates = "the rest on time" if on_time and not plan.admissible else wording.lateness(plan)
    return [*mix.counts.values(), on_time, *figures, dates, remark]


def _headline(study: FleetStudy) -> str:
    project, cheapest = study.project, study.cheapest
    if cheapest is None or cheapest.schedule is None:
        if any(mix.verdict == "stopped" for mix in study.mixes):
            return "Stopped before a mix was found to be on time"
        return "No mix was found to be on time: try more machines, or move a due date"
    cost, end = cheapest.cost or 0.0, wording.end_text(project, cheapest.schedule.makespan)
    return f"Cheapest on time: {mix_text(cheapest)} · {wording.money(cost, project.currency)} · ends {end}"


def _present_fleet_text(study: FleetStudy) -> str:
    cheapest, present = study.cheapest, study.present
    if cheapest is None or cheapest.schedule is None or present is None:
        return ""
    if cheapest is present:
        return "That is the present fleet."
    if present.schedule is None:
        return f"The present fleet: {present.verdict}."
    difference = wording.cost_difference((present.cost or 0) - (cheapest.cost or 0), study.project.currency)
    return f"The present fleet is {present.verdict}, and costs {difference}."


def _counts_text(study: FleetStudy) -> str:
    verdicts = [mix.verdict for mix in study.mixes]
    counts = (f"{verdicts.count(verdict):,} {verdict}" for verdict in get_args(Verdict) if verdict in verdicts)
    at = status_time(study.project)
    since = f" The fleet changes after {status_text(study.project, at)}." if at else ""
    bringing_in = "include" if study.prices else "leave out"
    return f"Mixes: {', '.join(counts)}.{since} Costs {bringing_in} bringing machines in."


def _paint(study: FleetStudy, canvas: "Canvas", box: "Box") -> None:
    from mineplanner.charts.study_charts import Dot, paint_fleets

    cheapest, present = study.cheapest, study.present
    planned = [
        (mix, Dot(mix_label(mix) + " (now)" * (mix is present), plan.makespan, mix.cost or 0, mix.verdict == "on time"))
        for mix in study.mixes
        if (plan := mix.schedule)
    ]
    best = next((dot for mix, dot in planned if mix is cheapest), None)
    paint_fleets(canvas, box, study.project, [dot for _, dot in planned], best, " + ".join(study.mixes[0].counts))
