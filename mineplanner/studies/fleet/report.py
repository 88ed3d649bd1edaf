"""A fleet study in words, a table and a chart."""

from functools import partial
from typing import TYPE_CHECKING, Any, get_args

from mineplanner.model import wording
from mineplanner.studies.fleet.study import FleetStudy, Mix, Verdict
from mineplanner.studies.replanning.corrections import NOT_COUNTED, status_time
from mineplanner.studies.replanning.study import status_text
from mineplanner.studies.report import Field, Listing, Report

if TYPE_CHECKING:
    from mineplanner.charts.sheet import Box, Sheet

FOR_PROGRAMS = (Field("on_time", ""), Field("cost", "Cost", "money"), Field("makespan", "", "days"))
FOR_PEOPLE = (Field("finish", "Ends", "finish"), Field("days_late", "", "days"), Field("verdict", "Dates"))


def fleet_report(study: FleetStudy) -> Report:
    types = [Field(name, name, "count") for name in study.mixes[0].counts]
    cheapest, present = study.cheapest, study.present
    listing = Listing(
        "Mixes",
        [*types, *FOR_PROGRAMS, *FOR_PEOPLE, Field("remark", "Remark")],
        [_row(mix, cheapest, present) for mix in study.mixes],
        alarms={row for row, mix in enumerate(study.mixes) if mix.verdict not in ("on time", "stopped")},
        marks={row for row, mix in enumerate(study.mixes) if mix is cheapest},
    )
    return Report(
        project=study.project,
        title="Fleet study",
        headline=_headline(study),
        notes=list(filter(None, (_against_present(study), _tally(study), NOT_COUNTED * study.ignores_corrections))),
        listings=[listing],
        paint=partial(_paint, study),
        csv_columns=len(types) + len(FOR_PROGRAMS),
    )


def mix_text(mix: Mix) -> str:
    return ", ".join(f"{count} × {name}" for name, count in mix.counts.items())


def mix_label(mix: Mix) -> str:
    return "+".join(map(str, mix.counts.values()))


def _row(mix: Mix, cheapest: Mix | None, present: Mix | None) -> list[Any]:
    remarks = ("cheapest on time" * (mix is cheapest), "present fleet" * (mix is present), mix.reason)
    remark, on_time = "; ".join(filter(None, remarks)), None if mix.verdict == "stopped" else mix.verdict == "on time"
    if (plan := mix.schedule) is None:
        return [*mix.counts.values(), on_time, None, None, None, None, mix.verdict, remark]
    figures = (plan.cost.total, plan.makespan, plan.makespan, plan.days_late)
    return [*mix.counts.values(), on_time, *figures, wording.lateness(plan), remark]


def _headline(study: FleetStudy) -> str:
    project, cheapest = study.project, study.cheapest
    if cheapest is None or cheapest.schedule is None:
        if any(mix.verdict == "stopped" for mix in study.mixes):
            return "Stopped before a mix was found to be on time"
        return "No mix was found to be on time: try more machines, or move a due date"
    cost, end = cheapest.schedule.cost.total, wording.end_text(project, cheapest.schedule.makespan)
    return f"Cheapest on time: {mix_text(cheapest)} · {wording.money(cost, project.currency)} · ends {end}"


def _against_present(study: FleetStudy) -> str:
    cheapest, present = study.cheapest, study.present
    if cheapest is None or cheapest.schedule is None or present is None:
        return ""
    if cheapest is present:
        return "That is the present fleet."
    if present.schedule is None:
        return f"The present fleet: {present.verdict}."
    difference = wording.cost_difference(
        present.schedule.cost.total - cheapest.schedule.cost.total, study.project.currency
    )
    return f"The present fleet is {present.verdict}, and costs {difference}."


def _tally(study: FleetStudy) -> str:
    verdicts = [mix.verdict for mix in study.mixes]
    counts = (f"{verdicts.count(verdict):,} {verdict}" for verdict in get_args(Verdict) if verdict in verdicts)
    at = status_time(study.project)
    since = f"count from {status_text(study.project, at)} on, and " if at else ""
    return f"Mixes: {', '.join(counts)}. Costs {since}leave out buying or hiring machines."


def _paint(study: FleetStudy, sheet: "Sheet", box: "Box") -> None:
    from mineplanner.charts.studies import Dot, paint_fleets

    cheapest, present = study.cheapest, study.present
    planned = [
        (mix, Dot(mix_label(mix) + " (now)" * (mix is present), mix.schedule)) for mix in study.mixes if mix.schedule
    ]
    best = next((dot for mix, dot in planned if mix is cheapest), None)
    paint_fleets(sheet, box, study.project, [dot for _, dot in planned], best, " + ".join(study.mixes[0].counts))
