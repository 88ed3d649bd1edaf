"""The reports as tables: by period, against a baseline, and the look-ahead. Files and the window share them."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from mineplanner.charts.labels import name_and_id, one_line, with_unit
from mineplanner.files.exporting.checked_plan import CheckedPlan, reassessed_plan
from mineplanner.files.exporting.data_table import Cell, Column, Style, Styled, Table, day_cell, due_cell
from mineplanner.files.exporting.request import ReportOptions
from mineplanner.model import wording
from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.figures import is_late, task_metres
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.reporting.accrual import Floats
from mineplanner.model.reporting.baseline import Change, MetresComparison, compare_metres, date_moves
from mineplanner.model.reporting.look_ahead import UpcomingTask, upcoming_tasks
from mineplanner.model.reporting.period_report import METRES, PRESENT_COST_NOTE, Grouping, Measure, PeriodReport
from mineplanner.model.reporting.periods import Period, Periods
from mineplanner.model.schedule import Drive, SavedPlan, Schedule, Transport

STYLES: dict[str, Style] = {"sum": "decimal", "peak": "general", "money": "money", "share": "percent"}
MAX_ROUTE_STEPS = 4
# With a row for each period and group, a column for each of a thousand resources would take minutes to write.
MAX_MEASURES = 60

# A column, its value in each period, and its total.
Series = tuple[Column, Floats, float | None]


def report_sheets(plan: CheckedPlan, options: ReportOptions) -> Iterator[Table]:
    """Yield the sheets of a report's workbook."""
    project, schedule = plan.project, plan.schedule
    if options.look_ahead:
        weeks = options.weeks(project, schedule)
        yield from (look_ahead_table(project, schedule, weeks, machine) for machine in project.machine_by_id)
        return
    report = options.period_report(project, schedule)
    yield period_table(report)._replace(charted=("cumulative_metres", "cumulative_cost"))
    for grouping in report.groupings:
        yield from (cross_table(report, measure, grouping) for measure in (METRES, report.cost))
        yield from (group_totals(report, grouping), group_periods(report, grouping))
    yield from baseline_tables(plan, options)


def main_tables(plan: CheckedPlan, options: ReportOptions) -> Iterator[Table]:
    """Yield the tables that a terminal has room for, with groups only of the attributes that are asked for."""
    project, schedule = plan.project, plan.schedule
    if options.look_ahead:
        yield look_ahead_table(project, schedule, options.weeks(project, schedule))
        return
    report = options.period_report(project, schedule)
    yield period_table(report)
    yield from (cross_table(report, METRES, each) for each in report.groupings if each.attribute in options.attributes)
    yield from baseline_tables(plan, options)


def baseline_tables(plan: CheckedPlan, options: ReportOptions) -> Iterator[Table]:
    if baseline := options.baseline:
        metres = compare_metres(plan.stored, plan.schedule, baseline.schedule, options.by or "month")
        yield baseline_metres_table(metres)._replace(note=baseline_note(plan.schedule, baseline))
        yield baseline_dates_table(plan, baseline)


def report_as_one_table(plan: CheckedPlan, options: ReportOptions) -> Table:
    project, schedule, baseline = plan.project, plan.schedule, options.baseline
    if options.look_ahead:
        return look_ahead_table(project, schedule, options.weeks(project, schedule))
    against = compare_metres(plan.stored, schedule, baseline.schedule, options.by or "month") if baseline else None
    return _flat_table(options.period_report(project, schedule), against)


def period_table(report: PeriodReport) -> Table:
    """Return the whole mine's figures, with a row for each period."""
    metres, *costs, utilisation = (_series(report, each) for each in report.measures[: len(report.cost_parts) + 3])
    series = [
        metres,
        *costs,
        _cumulative(metres, "Metres", ""),
        _cumulative(costs[-1], "Cost", report.project.currency),
    ]
    note = ""
    if (present := report.present_cost) is not None:
        header = with_unit("Present cost", report.project.currency)
        series.append((Column(header, "money", "present_cost"), present, present.sum()))
        note = f"Present cost is at {wording.number(report.project.discount_rate or 0, 2)}% a year. {PRESENT_COST_NOTE}"
    series += [utilisation, *(_series(report, each) for each in report.resources)]
    return _by_period(f"By {report.periods.unit}", report.periods, series)._replace(note=note)


def cross_table(report: PeriodReport, measure: Measure, grouping: Grouping) -> Table:
    """Return one measure, with a row for each period and a column for each group."""
    series: list[Series] = [
        (
            Column(name, STYLES[measure.kind], f"{measure.key}:{grouping.name}={name}"),
            measure.values(figures),
            measure.overall(figures),
        )
        for name, figures in report.series(measure, grouping).items()
    ]
    column, values, total = whole = _series(report, measure)
    series.append((column._replace(header="All"), values, total))
    if measure.adds_up:
        series.append(_cumulative(whole, "All", ""))
    return _by_period(f"{measure.title} by {grouping.name}", report.periods, series)


def group_totals(report: PeriodReport, grouping: Grouping) -> Table:
    """Return every measure over the whole plan, with a row for each group."""
    measures, groups = report.measures, report.groups(grouping)
    rows: list[list[Cell]] = [[name, *(each.overall(figures) for each in measures)] for name, figures in groups.items()]
    columns = [Column(_capitalised(grouping.name)), *map(_column, measures)]
    return Table(f"Totals by {grouping.name}", columns, rows, ["Total", *(m.overall(report.total) for m in measures)])


def group_periods(report: PeriodReport, grouping: Grouping) -> Table:
    """Return every measure, with a row for each period and group, as a pivot table needs them."""
    measures, groups = report.measures[:MAX_MEASURES], report.groups(grouping)
    values = {name: np.array([each.values(figures) for each in measures]).T for name, figures in groups.items()}
    rows: list[list[Cell]] = [
        [_period_cell(report.periods, period), name, *_rounded(values[name][row])]
        for row, period in enumerate(report.periods.each)
        for name in groups
        if np.nan_to_num(values[name][row]).any()
    ]
    columns = [_period_column(report.periods), Column(_capitalised(grouping.name)), *map(_column, measures)]
    return Table(f"By {report.periods.unit} and {grouping.name}", columns, rows)


def _flat_table(report: PeriodReport, against: MetresComparison | None) -> Table:
    """Return a row for each period, with the whole mine's figures and then each group's metres and cost."""
    whole = period_table(report)
    tables = [
        whole,
        *(cross_table(report, measure, each) for each in report.groupings for measure in (METRES, report.cost)),
    ]
    tables += [baseline_metres_table(against)] if against else []
    periods = (against or report).periods.each
    columns: dict[str, list[Cell]] = {
        "period": [period.key for period in periods],
        "start_date": [period.first_day for period in periods],
        "end_date": [period.last_day for period in periods],
    }
    for table in tables:
        for index, column in enumerate(table.columns):
            values: list[Cell] = [row[index] for row in table.rows]
            # A baseline that ends later than the plan has more periods.
            filler = values[-1] if column.key.startswith("cumulative") else 0.0
            columns.setdefault(column.key, values + [filler] * (len(periods) - len(values)))
    if (status := report.schedule.status) is not None:
        columns["status_date"] = [day_cell(report.project, ending_day(status))] * len(periods)
    return Table("Periods", [Column(key) for key in columns], list(zip(*columns.values(), strict=True)))


def baseline_metres_table(against: MetresComparison) -> Table:
    periods, planned, actual, forecast = against
    series: list[Series] = [
        (Column(f"{name.title()} (m)", "decimal", f"{name}_metres"), values, values.sum())
        for name, values in (("planned", planned), ("actual", actual), ("forecast", forecast))
    ]
    ahead = actual + forecast - planned
    series.append((Column("Ahead (m)", "decimal", "metres_ahead"), ahead, ahead.sum()))
    series.append(_cumulative(series[-1], "Ahead", "m"))
    return _by_period("Metres against baseline", periods, series)


def baseline_dates_table(plan: CheckedPlan, baseline: SavedPlan) -> Table:
    """Return a row for each due date and job. The baseline has floats only if it still keeps the rules."""
    project, old_floats = plan.project, {}
    with suppress(InputError):
        old_floats = reassessed_plan(plan.stored, baseline.schedule).work_floats
    moves = date_moves(project, (baseline.schedule, plan.schedule), (old_floats, plan.work_floats))

    def day(time: float | None) -> Cell:
        return None if time is None else day_cell(project, ending_day(time))

    def days(change: Change) -> list[Cell]:
        return [None if each is None else round(each, 6) + 0.0 for each in change]

    headers = ["Margin before", "Margin now", "Float before", "Float now"]
    if project.jobs:
        headers += ["Development float before", "Development float now"]
    columns = [*map(Column, ("Work", "Due", "End before", "End now")), Column("Days later", "decimal")]
    rows: list[list[Cell]] = []
    for move in moves:
        work, late = project.work_by_id[move.work], is_late(move.margin.now or 0) and move.work not in project.targets
        figures = [*days(move.margin), *days(move.total_float), *days(move.development_float)][: len(headers)]
        name = Styled(one_line(name_and_id(work)), alarm=late)
        rows.append([name, due_cell(project, work), *map(day, move.end), move.end.moved, *figures])
    note = "Margins and floats are in working days; the greatest delay comes first"
    return Table("Dates against baseline", [*columns, *(Column(each, "decimal") for each in headers)], rows, note=note)


def baseline_note(schedule: Schedule, baseline: SavedPlan) -> str:
    """Return the baseline's name, how the plan's end has moved, and what only one of the two has."""
    old, new = baseline.schedule.work.keys(), schedule.work.keys()
    days = round(schedule.makespan - baseline.schedule.makespan, 6)
    end = f"ends {wording.counted(abs(days), 'day')} {'later' if days > 0 else 'earlier'}" if days else "ends as it did"
    parts = [f"Against {one_line(baseline.name)}, the plan {end}"]
    if added := len(new - old):
        parts.append(f"{added:,} added since")
    if gone := len(old - new):
        parts.append(f"{gone:,} of the baseline's no longer to do, and left out")
    return " · ".join(parts)


def look_ahead_table(project: Project, schedule: Schedule, weeks: Periods, machine_id: str | None = None) -> Table:
    """Return the metres of each week: of one machine, or of all with a first column that names it."""
    columns = [Column(header, key=header.lower()) for header in ("Machine", "Work", "From", "To", "Start", "End")]
    columns += [Column("Length (m)", "decimal", "length"), Column("Done before (m)", "decimal", "done_before")]
    columns += [Column(_week_header(week), "decimal", week.key) for week in weeks.each]
    rows: list[list[Cell]] = []
    sums = np.zeros(len(weeks.each))
    for machine in [machine_id] if machine_id else project.machine_by_id:
        for coming in upcoming_tasks(project, schedule, machine, weeks):
            metres = [after - before for before, after in pairwise(coming.faces)] or [0.0] * len(sums)
            days = (day_cell(project, day) for day in (starting_day(coming.start), ending_day(coming.end)))
            what, source, target, length, remarks = _described(project, coming)
            done = round(coming.faces[0], 6) if coming.faces else None
            weekly = (round(each, 6) or None for each in metres)
            rows.append([machine, what, source, target, *days, length, done, *weekly, remarks])
            sums += metres
    totals: list[Cell] = [None, "Metres", *[None] * (len(columns) - len(sums) - 2), *_rounded(sums), None]
    table = Table("Look-ahead", [*columns, Column("Remarks", key="remarks")], rows, totals, weeks_text(weeks))
    return table.without("machine")._replace(name=machine_id) if machine_id else table


def weeks_text(weeks: Periods) -> str:
    first, last = weeks.each[0].first_day, weeks.each[-1].last_day
    if isinstance(first, dt.date) and isinstance(last, dt.date):
        return f"{wording.date_text(first)} – {wording.date_text(last)}"
    return f"days {first}–{last}"


def route_text(project: Project, move: Transport) -> str:
    names = [project.heading_by_id[step].label for step in move.route]
    if len(names) > MAX_ROUTE_STEPS:
        names[2:-1] = [f"{len(names) - 3} more"]
    return f"Transport through {' → '.join(names)}" if names else "Transport to the face"


def _described(project: Project, coming: UpcomingTask) -> tuple[str, str | None, str | None, float | None, str]:
    """Return the work, its ends, its length and remarks."""
    if (task := coming.task) is None:
        return "Down", None, None, None, wording.counted(coming.end - coming.start, "working day")
    source, target = (one_line(project.crossing_by_id[end].name or end) for end in (task.source, task.target))
    if not isinstance(task, Drive):
        return one_line(route_text(project, task)), source, target, task_metres(project, task), ""
    heading = project.heading_by_id[task.heading]
    remarks = [
        heading.due is not None and f"due {wording.due_text(project, heading.id)}",
        task.shared and "one of several faces",
        heading.after
        and not coming.faces[0]
        and f"after {', '.join(heading.after[:4])}{', …' * (len(heading.after) > 4)}",
        heading.notes,
    ]
    text = one_line("; ".join(each for each in remarks if isinstance(each, str) and each))
    return one_line(name_and_id(heading)), source, target, project.lengths[heading.id], text


def _week_header(week: Period) -> str:
    first = week.first_day
    if isinstance(first, int):
        return week.name
    return f"{week.name.split()[0]} {first.day}\N{NO-BREAK SPACE}{wording.MONTHS[first.month - 1]}"


def _column(measure: Measure) -> Column:
    return Column(measure.title, STYLES[measure.kind], measure.key)


def _series(report: PeriodReport, measure: Measure) -> Series:
    return _column(measure), measure.values(report.total), measure.overall(report.total)


def _cumulative(series: Series, name: str, unit: str) -> Series:
    column, values, _ = series
    return Column(with_unit(f"{name} so far", unit), column.style, f"cumulative_{column.key}"), values.cumsum(), None


def _period_column(periods: Periods) -> Column:
    return Column(periods.unit.capitalize(), "month", "period")


def _period_cell(periods: Periods, period: Period) -> Cell:
    """Return a period's name, or for a month its first day, which a workbook shows as a real date."""
    return period.first_day if periods.unit == "month" else period.name


def _by_period(name: str, periods: Periods, series: Sequence[Series]) -> Table:
    """Return a table of the series with a row for each period. A week has its first day beside its number."""
    columns = [_period_column(periods), Column("From", key="start_date"), *(each[0] for each in series)]
    values = np.array([values for _, values, _ in series]).T
    rows: list[list[Cell]] = [
        [_period_cell(periods, period), period.first_day, *_rounded(row)]
        for period, row in zip(periods.each, values, strict=True)
    ]
    totals = [None if total is None else round(float(total), 6) + 0.0 for _, _, total in series]
    table = Table(name, columns, rows, ["Total", None, *totals])
    return table if periods.unit == "week" else table.without("start_date")


def _rounded(values: Floats) -> list[float | None]:
    """Return the values without the noise of arithmetic, but fine enough that a column still adds up to its total."""
    return [None if math.isnan(value) else round(value, 9) + 0.0 for value in values.tolist()]


def _capitalised(name: str) -> str:
    return name[:1].upper() + name[1:]
