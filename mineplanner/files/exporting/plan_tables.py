"""A plan as tables: the sheets of the workbook, and the CSV file of tasks.

A column for a rule of format 2, or for progress, is there only where the project has any.
"""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import Any

from mineplanner.charts.labels import load_unit, name_and_id, one_line, progress_note, with_unit, working_days
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.exporting.data_table import Cell, Column, Style, Styled, Table, day_cell, due_cell
from mineplanner.model import wording
from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.figures import (
    cost_parts,
    days_late,
    development_floats,
    due_margins,
    fleet_figures,
    last_development,
    late_costs,
    metres_transported,
    task_cost,
    task_metres,
)
from mineplanner.model.jobs import Resource, Work
from mineplanner.model.past import parts_by_work
from mineplanner.model.plausibility import standing_warnings
from mineplanner.model.profiles import Span, loads_with_capacities
from mineplanner.model.project import Project
from mineplanner.model.reporting.period_report import PRESENT_COST_NOTE
from mineplanner.model.schedule import COST_PARTS, Drive, JobTask, Task, Transport
from mineplanner.model.status import is_past, metres_done

# A column, and the function that gives its cell for the item of a row.
Field = tuple[Column, Callable[[Any], Cell]]


class PlanTables:
    def __init__(self, plan: CheckedPlan) -> None:
        self._plan, self._project, self._schedule = plan, plan.project, plan.schedule
        self._parts, self._margins = parts_by_work(plan.schedule.tasks), due_margins(plan.project, plan.schedule)
        self._late, self._late_costs = days_late(plan.project, plan.schedule), late_costs(plan.project, plan.schedule)

    def sheets(self) -> list[Callable[[], Table]]:
        """Return a function that makes each sheet, for those that have something to show."""
        project = self._project
        sheets: list[tuple[Callable[[], Table], object]] = [
            *((make, True) for make in (self.summary, self.tasks, self.headings)),
            (self.jobs, project.jobs),
            (self.machines, True),
            (self.downtime, "days_down" not in self._unused),
            *((make, project.resources) for make in (self.resources, self.loads)),
        ]
        return [make for make, is_used in sheets if is_used]

    def summary(self) -> Table:
        project, schedule, late = self._project, self._schedule, self._late
        fleet, cost = fleet_figures(project, schedule), schedule.cost
        rows: list[tuple[str, Cell]] = [
            ("Project", project.name),
            ("Status", Styled(wording.punctuality(project, schedule), alarm=bool(late))),
        ]
        if note := progress_note(project, schedule):
            rows.append(("Progress", Styled(note, alarm=schedule.status is None)))
        if schedule.status is not None:
            rows.append(("Status {day}", self._day(schedule.status)))
        rows += [
            (f"{part.title()} cost{{currency}}", Styled(getattr(cost, part), "money"))
            for part in ("total", *cost_parts(project))
        ]
        rows += [
            ("Start {day}", day_cell(project, 1)),
            ("End {day}", self._day(schedule.makespan) if schedule.tasks else None),
            ("Working days", Styled(schedule.makespan, "decimal")),
            ("Headings to drive", len(schedule.drives)),
            ("Metres to drive", Styled(sum(each.metres_driven for each in fleet), "decimal")),
            ("Machines", len(fleet)),
            ("Transports", len(schedule.transports)),
            ("Metres transported", Styled(metres_transported(project, schedule), "decimal")),
            ("Due dates", len(project.due_times) - len(project.targets)),
            ("Due dates missed", Styled(len(late), alarm=bool(late))),
            ("Days late in all", Styled(sum(late.values()), "decimal", alarm=bool(late))),
        ]
        if project.targets:
            rows += [("Targets", len(project.targets)), ("Targets missed", len(self._late_costs))]
        if project.jobs:
            rows.append(("Jobs", len(schedule.jobs)))
        rows.append(("Plan", wording.ORIGINS[schedule.origin]))
        if promise := wording.certificate(schedule):
            rows += [("Lower bound{currency}", Styled(schedule.lower_bound, "money")), ("The cost is", promise)]
        if project.discount_rate is not None:
            rows.append(("Discount rate", f"{wording.number(project.discount_rate, 2)}% a year. {PRESENT_COST_NOTE}"))
        rows += [("Warning", Styled(str(warning), alarm=True)) for warning in standing_warnings(project)]
        return Table("Summary", [Column("Figure"), Column("Value")], [(self._header(a), b) for a, b in rows])

    def tasks(self) -> Table:
        """Return a row for each task.

        Programs read the CSV file, so release 1.0.0's columns keep their keys and order.
        """
        project, schedule, field = self._project, self._schedule, self._field
        numbers = {task: number for number, task in enumerate(schedule.tasks, start=1)}

        def name(task: Task) -> str:
            return "" if isinstance(task, Transport) else one_line(project.work_by_id[task.work].name)

        def source(task: Task) -> str | None:
            return project.job_by_id[task.job].at if isinstance(task, JobTask) else task.source

        fields = [
            field("task", "Task", numbers.__getitem__),
            field("machine", "Machine", lambda task: getattr(task, "machine", "")),
            field("kind", "Kind", lambda task: task.__struct_config__.tag),
            field("heading", "Heading", lambda task: getattr(task, "heading", "")),
            field("name", "Name", name),
            field("from", "From", source),
            field("to", "To", lambda task: getattr(task, "target", "")),
            field("start_date", "Start {day}", lambda task: day_cell(project, working_days(task)[0])),
            field("end_date", "End {day}", lambda task: day_cell(project, working_days(task)[1])),
            field("start", "Start (working days)", attrgetter("start"), "decimal"),
            field("end", "End (working days)", attrgetter("end"), "decimal"),
            field("days", "Days", lambda task: round(task.end - task.start, 9), "decimal"),
            field("metres", "Metres", lambda task: round(task_metres(project, task), 6), "decimal"),
            field("cost", "Cost{currency}", lambda task: round(task_cost(project, task), 6), "money"),
            field("route", "Route", lambda task: " > ".join(getattr(task, "route", ()))),
            field("job", "Job", lambda task: getattr(task, "job", "")),
            field("shared", "Shared", lambda task: getattr(task, "shared", None)),
            field("recorded", "Recorded", lambda task: is_past(schedule, task)),
            field("status_date", "Status {day}", lambda task: self._day(schedule.status or 0)),
            *((column, _of_its_work(project, read)) for column, read in self._attribute_fields(project.to_do)),
        ]
        return self._table("Tasks", fields, schedule.tasks)

    def headings(self) -> Table:
        project, drives, field = self._project, self._schedule.drives, self._field

        def of_drives(read: Callable[[list[Any]], Cell]) -> Callable[[Work], Cell]:
            return lambda heading: read(self._parts[heading.id]) if heading.id in drives else None

        def cost(parts: list[Drive]) -> float:
            return sum(task_cost(project, part) for part in parts)

        fields = [
            *self._identity_fields("Heading"),
            field("from", "From", lambda heading: drives.get(heading.id, heading).source),
            field("to", "To", lambda heading: drives.get(heading.id, heading).target),
            field("metres", "Metres", lambda heading: project.lengths[heading.id], "decimal"),
            field(
                "done", "Metres done", of_drives(lambda parts: metres_done(project, self._schedule, parts)), "decimal"
            ),
            field("machine", "Machine", of_drives(lambda parts: parts[-1].machine)),
            *self._date_fields(),
            field("cost", "Cost{currency}", of_drives(cost), "money"),
            *self._rule_fields(project.headings),
        ]
        return self._table("Headings", fields, project.headings)

    def jobs(self, *, with_float: bool = True) -> Table:
        """Return a row for each job.

        The float can be left out, since it needs the kernels, which take seconds to load.
        """
        project, schedule, field = self._project, self._schedule, self._field
        floats = development_floats(project, schedule)
        lasts = {job.id: drive for job in project.jobs if (drive := last_development(project, schedule, job))}
        fields = [
            *self._identity_fields("Job"),
            field("at", "At", attrgetter("at")),
            field("days", "Days", attrgetter("days"), "decimal"),
            field("development", "Last development", lambda job: getattr(lasts.get(job.id), "heading", None)),
            field(
                "developed", "Developed {day}", lambda job: self._day(lasts[job.id].end) if job.id in lasts else None
            ),
            field("development_float", "Development float (days)", lambda job: floats.get(job.id), "decimal"),
            *(each for each in self._date_fields() if with_float or each[0].key != "float"),
            *self._rule_fields(project.jobs),
        ]
        order = {name: row for row, name in enumerate(self._parts)}
        return self._table("Jobs", fields, sorted(project.jobs, key=lambda job: order.get(job.id, len(order))))

    def machines(self) -> Table:
        project, field = self._project, self._field
        amounts = ["metres_driven", "metres_transported", "days_driving", "days_transported", "days_idle", "days_down"]
        fields = [
            field("machine", "Machine", attrgetter("machine")),
            field("type", "Type", lambda figures: project.type_of(figures.machine).id),
            field("utilisation", "Utilisation", attrgetter("utilisation"), "percent"),
            *(field(key, key.title(), attrgetter(key)) for key in ("headings", "transports")),
            *(field(key, key.replace("_", " ").capitalize(), attrgetter(key), "decimal") for key in amounts),
            *(
                field(part, f"{part.title()} cost{{currency}}", attrgetter(f"cost.{part}"), "money")
                for part in (*COST_PARTS[:-1], "total")
            ),
        ]
        table = self._table("Machines", fields, fleet_figures(project, self._schedule))
        figures: list[Any] = [row[3:] for row in table.rows]
        return table._replace(totals=["Total", None, None, *map(sum, zip(*figures, strict=True))] if figures else ())

    def downtime(self) -> Table:
        until = self._schedule.makespan
        spans = [(name, Span(*span, 0)) for name, stay in self._project.stays.items() for span in stay.pauses(0, until)]
        return self._table("Downtime", [self._field("machine", "Machine", itemgetter(0)), *self._span_fields()], spans)

    def resources(self) -> Table:
        project, field, loads = self._project, self._field, loads_with_capacities(self._project, self._schedule)

        def total(resource: Resource) -> float | None:
            return sum(work.uses.get(resource.id, 0) for work in project.to_do) if resource.per_day else None

        def capacity(resource: Resource) -> str:
            steps = project.capacities(resource)
            texts = [wording.number(most, 2) if most < math.inf else "no limit" for _, most in steps]
            dates = ["", *(f" from {wording.start_text(project, time)}" for time, _ in steps[1:])]
            return "; ".join(text + date for text, date in zip(texts, dates, strict=True))

        def days_full(resource: Resource) -> float:
            return sum(span.end - span.start for span, most in loads[resource.id] if span.amount >= 0.9 * most > 0)

        fields = [
            field("resource", "Resource", attrgetter("id")),
            field("unit", "Unit of load", load_unit),
            field("capacity", "Capacity", capacity),
            field("peak", "Peak load", lambda each: max((s.amount for s, _ in loads[each.id]), default=0), "decimal"),
            field("full", "Days at 90% or more", days_full, "decimal"),
            field("total", "Total used", total, "decimal"),
        ]
        return self._table("Resources", fields, project.resources)

    def loads(self) -> Table:
        fields = [
            self._field("resource", "Resource", itemgetter(0)),
            *self._span_fields(),
            self._field("load", "Load", lambda row: row[1].amount, "decimal"),
            self._field("capacity", "Capacity", lambda row: row[2] if row[2] < math.inf else None, "decimal"),
        ]
        steps = loads_with_capacities(self._project, self._schedule).items()
        return self._table("Loads", fields, ((name, *step) for name, some in steps for step in some if step[0].amount))

    def _span_fields(self) -> list[Field]:
        return [
            self._field("start_date", "First {day}", lambda row: day_cell(self._project, starting_day(row[1].start))),
            self._field("end_date", "Last {day}", lambda row: self._day(row[1].end)),
            self._field("days", "Days", lambda row: row[1].end - row[1].start, "decimal"),
        ]

    def _identity_fields(self, title: str) -> list[Field]:
        return [
            self._field("id", title, attrgetter("id")),
            self._field("name", "Name", lambda work: one_line(work.name)),
            self._field("status", "Status", self._status),
        ]

    def _status(self, work: Work) -> Cell:
        if not (parts := self._parts.get(work.id)):
            return "done already" if work.id in self._project.job_by_id else "driven already"
        recorded = [is_past(self._schedule, part) for part in parts]
        progress = "done" if all(recorded) else "under way" if any(recorded) else ""
        missed = "late" if work.id in self._late else "over target" if work.id in self._late_costs else ""
        outlook = missed or ("on time" if work.id in self._margins else "")
        return Styled(", ".join(filter(None, (progress, outlook))) or "planned", alarm=work.id in self._late)

    def _date_fields(self) -> list[Field]:
        project, parts = self._project, self._parts

        def day(which: int) -> Callable[[Work], Cell]:
            return lambda work: (
                day_cell(project, working_days(some[0], some[-1])[which]) if (some := parts.get(work.id)) else None
            )

        def margin(work: Work) -> Cell:
            return Styled(self._margins.get(work.id), "decimal", work.id in self._late)

        return [
            self._field("start_date", "Start {day}", day(0)),
            self._field("end_date", "End {day}", day(1)),
            self._field("due", "Due {day}", lambda work: due_cell(project, work) if work.id in parts else None),
            self._field("margin", "Days before due", margin, "decimal"),
            self._field("float", "Float (days)", lambda work: self._plan.work_floats.get(work.id), "decimal"),
        ]

    def _rule_fields(self, works: Sequence[Work]) -> list[Field]:
        """Return the late cost, the links and the uses of resources, and the attributes."""

        def after(work: Work) -> str:
            lags = {name: f" + {wording.counted(days, 'day')}" for name, days in work.lags.items() if days}
            return ", ".join(name + lags.get(name, "") for name in work.after)

        def uses(work: Work) -> str:
            units = {name: self._project.resource_by_id[name].unit for name in work.uses}
            return "; ".join(f"{name}: {wording.number(work.uses[name], 2)} {units[name]}".rstrip() for name in units)

        return [
            self._field("late_cost", "Late cost{currency}", lambda work: self._late_costs.get(work.id), "money"),
            self._field("after", "After", after),
            self._field("uses", "Uses", uses),
            *self._attribute_fields(works),
        ]

    def _attribute_fields(self, works: Iterable[Work]) -> list[Field]:
        def field(name: str) -> Field:
            return Column(name, key=f"attribute:{name}"), lambda work: work.attributes.get(name)

        return [field(name) for name in dict.fromkeys(name for work in works for name in work.attributes)]

    @cached_property
    def _unused(self) -> set[str]:
        """The keys of the columns for what the project does not have."""
        project, has_record = self._project, self._schedule.status is not None
        is_used = {
            "job": project.jobs,
            "shared": any(kind.sharing for kind in project.machine_types),
            "days_down": any(stay.downtime for stay in project.stays.values()),
            "late_cost": project.targets,
            "after": project.jobs or any(heading.lags for heading in project.headings),
            "uses": project.resources,
            **dict.fromkeys(("recorded", "status_date", "done"), has_record),
        }
        return {key for key, used in is_used.items() if not used}

    def _table(self, name: str, fields: Sequence[Field], items: Iterable[Any]) -> Table:
        used = [(column, read) for column, read in fields if column.key not in self._unused]
        return Table(name, [column for column, _ in used], [[read(item) for _, read in used] for item in items])

    def _field(self, key: str, header: str, read: Callable[[Any], Cell], style: Style = "general") -> Field:
        return Column(self._header(header), style, key), read

    def _header(self, header: str) -> str:
        currency = f" ({self._project.currency})" if self._project.currency else ""
        return header.format(day="date" if self._project.calendar else "day", currency=currency)

    def _day(self, time: float) -> dt.date | int:
        """Return the day that ends at or just after a time."""
        return day_cell(self._project, ending_day(time))


def _of_its_work(project: Project, read: Callable[[Work], Cell]) -> Callable[[Task], Cell]:
    return lambda task: None if isinstance(task, Transport) else read(project.work_by_id[task.work])


def due_dates_table(plan: CheckedPlan) -> Table:
    """Return a row for each due date: first those that are missed, and then the others by their margin."""
    project, schedule = plan.project, plan.schedule
    margins, late, costs = due_margins(project, schedule), days_late(project, schedule), late_costs(project, schedule)

    def row(name: str) -> list[Cell]:
        work, task, margin = project.work_by_id[name], schedule.work[name], wording.margin_text(margins[name])
        if name in costs:
            margin = f"{wording.counted(-margins[name], 'day')} over"
        label = f"{name_and_id(work)} (target)" if name in project.targets else name_and_id(work)
        dates = (due_cell(project, work), day_cell(project, working_days(task)[1]))
        return [label, getattr(task, "machine", ""), *dates, Styled(margin, alarm=name in late), costs.get(name)]

    columns = [Column(header, key=header.lower()) for header in ("Work", "Machine", "Due", "Finished", "Margin")]
    columns.append(Column(with_unit("Late cost", project.currency), "money", "late_cost"))
    rows = [row(name) for name in sorted(margins, key=lambda name: (name not in late, margins[name]))]
    return Table("Due dates", columns, rows, note="The tightest first; margins are in working days")
