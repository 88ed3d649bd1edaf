"""Writes a plan as MS Project XML (MSPDI).

Each task may start no earlier than planned, and no link asks for a later start, so scheduling it anew moves nothing.
Elements are in the order of Microsoft's schema, which Project insists on.
"""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from mineplanner.charts.labels import one_line, progress_note, project_title
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.exporting.ms_project_calendar import (
    DAY_MINUTES,
    FIRST_DATE,
    LAST_DATE,
    SHIFT_END,
    SHIFT_START,
    MachineCalendar,
    end_datetime,
    minute_of,
    require_in_range,
    start_datetime,
)
from mineplanner.files.exporting.request import ExportRequest, OnProgress, tracked
from mineplanner.files.storage import write_bytes
from mineplanner.model import wording
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.figures import fleet_figures, late_costs, machine_share, task_cost, task_metres
from mineplanner.model.jobs import Work
from mineplanner.model.schedule import Drive, JobTask, MachineTask, Task, Transport
from mineplanner.model.status import is_past

NAMESPACE = "http://schemas.microsoft.com/project"
MAX_NAME_LENGTH = 255
BARRED_IN_RESOURCES = str.maketrans(",;[]", "  ()")
CURRENCY_CODES = {"€": "EUR", "$": "USD", "£": "GBP", "ZŁ": "PLN", "₹": "INR", "₽": "RUB", "A$": "AUD", "C$": "CAD"}
NO_CURRENCY = "XXX"

# The schema's codes.
PROJECT_2010 = 14
IN_DAYS = 7
START_NO_EARLIER = 4
PRORATED = 3
FIXED_DURATION = FINISH_TO_START = WORK = DAILY = 1
MINE_CALENDAR, NO_CALENDAR = 1, -1
# The tasks' custom fields Text1 to Text30, which hold the attributes.
TEXT_FIELDS = (*range(188743731, 188743747, 3), *range(188743747, 188743751), *range(188743997, 188744017))


class Summary(NamedTuple):
    """A summary task, of a machine's tasks or of the jobs. `cost` is what belongs to none of its tasks."""

    name: str
    tasks: Sequence[Task]
    cost: float = 0.0


def write_ms_project(request: ExportRequest) -> None:
    plan, path, on_progress = request.required_plan, request.path, request.on_progress
    calendar = plan.project.calendar
    assert calendar
    require_in_range(calendar.end_date(plan.schedule.makespan), "ends", path)
    root = _Document(plan, calendar).root(on_progress)
    ElementTree.indent(root)
    content = ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)
    on_progress(1.0)
    write_bytes(path, content)


def currency_code(currency: str) -> str:
    """Return the ISO 4217 code that the schema requires, or that standard's code for no currency."""
    code = currency.strip().upper()
    return CURRENCY_CODES.get(code, code if len(code) == 3 and code.isascii() and code.isalpha() else NO_CURRENCY)


class _Document:
    def __init__(self, plan: CheckedPlan, calendar: Calendar) -> None:
        project, schedule = plan.project, plan.schedule
        self._plan, self._project, self._schedule, self._calendar = plan, project, schedule, calendar
        self._late_costs = {schedule.work[name]: cost for name, cost in late_costs(project, schedule).items()}
        self._calendars = {name: MachineCalendar(calendar, stay) for name, stay in project.stays.items()}
        self._mine_calendar = MachineCalendar(calendar)
        self._resources = {name: uid for uid, name in enumerate(project.machine_by_id, start=1)}
        attributes = dict.fromkeys(name for work in project.to_do for name in work.attributes)
        self._fields = dict(zip(attributes, TEXT_FIELDS, strict=False))
        fleet = fleet_figures(project, schedule)
        summaries = [Summary(each.machine, schedule.tasks_of(each.machine), each.cost.idle) for each in fleet]
        summaries.append(Summary("Jobs", [task for task in schedule.tasks if isinstance(task, JobTask)]))
        self._unused_cost = sum(summary.cost for summary in summaries if not summary.tasks)
        self._rows: list[Summary | Task] = [
            row for summary in summaries if summary.tasks for row in (summary, *summary.tasks)
        ]
        self._uids = {row: uid for uid, row in enumerate(self._rows, start=1) if not isinstance(row, Summary)}

    def root(self, on_progress: OnProgress) -> Element:
        root = Element("Project", xmlns=NAMESPACE)
        self._add_settings(root)
        self._add_calendars(SubElement(root, "Calendars"))
        tasks, resources, assignments = (SubElement(root, name) for name in ("Tasks", "Resources", "Assignments"))
        self._add_project_summary(tasks)
        for uid, row in enumerate(tracked(self._rows, on_progress, 0, 0.6), start=1):
            if isinstance(row, Summary):
                self._add_summary(tasks, uid, row)
            else:
                self._add_task(tasks, row)
            if isinstance(row, Drive | Transport):
                self._add_assignment(assignments, row)
        for machine in self._resources:
            self._add_resource(resources, machine)
        return root

    def _add_settings(self, root: Element) -> None:
        currency, calendar, status = one_line(self._project.currency), self._calendar, self._schedule.status
        _fill(root, SaveVersion=PROJECT_2010, Title=_name(project_title(self._project)), ScheduleFromStart=1)
        _fill(
            root,
            StartDate=start_datetime(calendar, 0),
            FinishDate=end_datetime(calendar, minute_of(self._schedule.makespan)),
        )
        _fill(root, CurrencyDigits=0, CurrencySymbol=wording.CURRENCY_SIGNS.get(currency, currency)[:20])
        _fill(root, CurrencyCode=currency_code(currency))
        _fill(root, CalendarUID=MINE_CALENDAR, DefaultStartTime=SHIFT_START, DefaultFinishTime=SHIFT_END)
        days = len(set(calendar.workdays))
        _fill(root, MinutesPerDay=DAY_MINUTES, MinutesPerWeek=DAY_MINUTES * days, DaysPerMonth=round(days * 30 / 7))
        _fill(root, DurationFormat=IN_DAYS, HonorConstraints=1)
        _fill(root, StatusDate=None if status is None else self._deadline(status), NewTasksAreManual=0)
        if self._fields:
            fields = SubElement(root, "ExtendedAttributes")
            for number, (name, field) in enumerate(self._fields.items(), start=1):
                _add(fields, "ExtendedAttribute", FieldID=field, FieldName=f"Text{number}", Alias=_name(name)[:50])

    def _calendar_uid(self, machine: str) -> int:
        """Return the UID of a machine's base calendar, if it has downtime. Its resource's calendar has the next."""
        return 2 * self._resources[machine] if self._calendars[machine].has_downtime else NO_CALENDAR

    def _add_calendars(self, calendars: Element) -> None:
        self._add_base_calendar(calendars, MINE_CALENDAR, "Mine", self._mine_calendar)
        for machine, time in self._calendars.items():
            if time.has_downtime:
                uid = self._calendar_uid(machine)
                self._add_base_calendar(calendars, uid, f"Machine {_resource_name(machine)}"[:51], time)
                name = _resource_name(machine)
                _add(calendars, "Calendar", UID=uid + 1, Name=name, IsBaseCalendar=0, BaseCalendarUID=uid)

    def _add_base_calendar(self, calendars: Element, uid: int, name: str, time: MachineCalendar) -> None:
        calendar = _add(calendars, "Calendar", UID=uid, Name=name, IsBaseCalendar=1, BaseCalendarUID=NO_CALENDAR)
        week = SubElement(calendar, "WeekDays")
        for code, weekday in enumerate((WEEK[-1], *WEEK[:-1]), start=1):
            hours = [(SHIFT_START, SHIFT_END)] * (weekday in self._calendar.workdays)
            _add_hours(_add(week, "WeekDay", DayType=code), hours)
        down = [(first, last, hours, "Downtime") for first, last, hours in time.exceptions()]
        # Project refuses exceptions that overlap.
        holidays = (day for day in set(self._calendar.holidays) if not any(a <= day <= b for a, b, _, _ in down))
        off = [*down, *((day, day, [], "Holiday") for day in holidays if FIRST_DATE <= day <= LAST_DATE)]
        exceptions = SubElement(calendar, "Exceptions")
        for first, last, hours, reason in sorted(off):
            exception = _add(exceptions, "Exception", EnteredByOccurrences=0)
            _add(exception, "TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
            _fill(exception, Occurrences=(last - first).days + 1, Name=reason, Type=DAILY)
            _add_hours(exception, hours)

    def _add_resource(self, resources: Element, machine: str) -> None:
        uid, (arrives, leaves, _) = self._resources[machine], self._project.stays[machine]
        row = _add(resources, "Resource", UID=uid, ID=uid, Name=_resource_name(machine), Type=WORK)
        _fill(row, Group=_name(self._project.type_of(machine).id), MaxUnits=1)
        first = min(start_datetime(self._calendar, minute_of(arrives)), dt.datetime.combine(LAST_DATE, SHIFT_START))
        last = self._deadline(leaves) if leaves < math.inf else None
        _fill(row, AvailableFrom=first if arrives else None, AvailableTo=last)
        _fill(row, CalendarUID=self._calendar_uid(machine) + 1 or None)
        if arrives or last:
            stay = {"AvailableFrom": first, "AvailableTo": last or dt.datetime.combine(LAST_DATE, SHIFT_END)}
            _add(SubElement(row, "AvailabilityPeriods"), "AvailabilityPeriod", **stay, AvailableUnits=1)

    def _add_project_summary(self, tasks: Element) -> None:
        """Add Project's own summary task, which carries the idle cost of the machines that have no work."""
        row = self._add_summary_row(tasks, 0, project_title(self._project), self._schedule.tasks)
        _fill(row, **_costs(self._unused_cost, self._schedule.cost.total))
        _fill(row, Notes=progress_note(self._project, self._schedule) or None)

    def _add_summary(self, tasks: Element, uid: int, summary: Summary) -> None:
        row = self._add_summary_row(tasks, uid, summary.name, summary.tasks)
        _fill(row, **_costs(summary.cost, summary.cost + sum(map(self._cost, summary.tasks))))
        if not isinstance(summary.tasks[0], JobTask):
            _fill(row, Notes="The fixed cost is that of standing idle.")

    def _add_summary_row(self, tasks: Element, uid: int, name: str, within: Sequence[Task]) -> Element:
        spans = [self._minutes_of(task) for task in within] or [(0, 0)]
        start, end = min(start for start, _ in spans), max(end for _, end in spans)
        row = self._add_row(tasks, uid, name, min(uid, 1), (start, end), end - start)
        _fill(row, Summary=1)
        return row

    def _add_row(self, tasks: Element, uid: int, name: str, level: int, span: tuple[int, int], minutes: int) -> Element:
        row = _add(tasks, "Task", UID=uid, ID=uid, Name=_name(name), Active=1, Manual=0, Type=FIXED_DURATION)
        _fill(row, OutlineLevel=level, **self._dates(*span), Duration=_duration(minutes), DurationFormat=IN_DAYS)
        return row

    def _add_task(self, tasks: Element, task: Task) -> None:
        work = None if isinstance(task, Transport) else self._project.work_by_id[task.work]
        name = f"Transport from {task.source} to {task.target}" if isinstance(task, Transport) else work and work.label
        span, cost, is_done = self._minutes_of(task), self._cost(task), is_past(self._schedule, task)
        minutes, effort, dates = self._calendar_of(task).minutes_up(*span), self._effort(task), self._dates(*span)
        row = self._add_row(tasks, self._uids[task], name or "", 2, span, minutes)
        is_milestone = isinstance(task, JobTask) and not minutes
        _fill(row, Work=_duration(effort), EffortDriven=0, Estimated=0, Milestone=int(is_milestone), Summary=0)
        _fill(row, **_costs(cost, cost, per_cent_done=100 if is_done else None))
        if is_done:
            _fill(row, ActualStart=dates["Start"], ActualFinish=dates["Finish"])
        _fill(row, ActualDuration=_duration(minutes * is_done), ActualWork=_duration(effort * is_done))
        _fill(
            row, RemainingDuration=_duration(minutes * (not is_done)), RemainingWork=_duration(effort * (not is_done))
        )
        calendar = NO_CALENDAR if isinstance(task, JobTask) else self._calendar_uid(task.machine)
        _fill(row, ConstraintType=START_NO_EARLIER, CalendarUID=calendar, ConstraintDate=dates["Start"])
        if work and work.due is not None and self._schedule.work[work.id] == task:
            _fill(row, Deadline=self._deadline(work.due))
        _fill(row, Notes="\n".join(map(one_line, self._notes(task, work))))
        for uid, lag in sorted(self._links(task).items()):
            # A lag is in tenths of a minute.
            _add(row, "PredecessorLink", PredecessorUID=uid, Type=FINISH_TO_START, LinkLag=10 * lag, LagFormat=IN_DAYS)
        for attribute, value in work.attributes.items() if work else ():
            if attribute in self._fields:
                _add(row, "ExtendedAttribute", FieldID=self._fields[attribute], Value=_name(value))

    def _notes(self, task: Task, work: Work | None) -> Iterator[str]:
        if isinstance(task, JobTask):
            yield f"Job {task.job}"
        else:
            route = f"Heading {task.heading}" if isinstance(task, Drive) else f"Through {', '.join(task.route)}"
            yield f"{route}: {wording.metres(task_metres(self._project, task))} from {task.source} to {task.target}"
        for name, amount in work.uses.items() if work else ():
            yield f"Uses {name}: {wording.number(amount, 2)} {self._project.resource_by_id[name].unit}".rstrip()
        if task in self._late_costs:
            yield f"Its cost includes {wording.money(self._late_costs[task], self._project.currency)} for being late."
        yield from work.notes.splitlines() if work else ()

    def _links(self, task: Task) -> dict[int, int]:
        """Return the lag in minutes behind each predecessor.

        Of a route's headings, only the last of each machine is linked: the machine's own chain implies the others.
        """
        needs = sorted(
            (need for need in self._plan.dependencies.get(task, ()) if need.task), key=lambda need: need.time
        )
        on_route = {_chain_of(need.task): need.task for need in needs if need.task}
        lags: dict[Task, int] = dict.fromkeys(on_route.values(), 0)
        lags |= {need.task: 0 for need in needs if need.task and need.reason != "route"}
        if not isinstance(task, Transport):  # from the project, since the remainder has no links to the record
            work = self._project.work_by_id[task.work]
            for earlier in filter(None, map(self._schedule.work.get, work.after)):
                lags[earlier] = minute_of(work.lags.get(earlier.work, 0))
        # Project counts a lag by the later task's calendar, so one that spans downtime is shortened by as much.
        start, time = self._minutes_of(task)[0], self._calendar_of(task)
        ends = {earlier: self._minutes_of(earlier)[1] for earlier in lags}
        return {
            self._uids[earlier]: min(lag, time.minutes_up(ends[earlier], start))
            for earlier, lag in lags.items()
            if earlier.end <= task.start + 1e-6
        }

    def _add_assignment(self, assignments: Element, task: MachineTask) -> None:
        uid, effort, is_done = self._uids[task], self._effort(task), is_past(self._schedule, task)
        dates = self._dates(*self._minutes_of(task))
        row = _add(assignments, "Assignment", UID=uid, TaskUID=uid, ResourceUID=self._resources[task.machine])
        if is_done:
            _fill(row, PercentWorkComplete=100, ActualFinish=dates["Finish"], ActualStart=dates["Start"])
        _fill(row, ActualWork=_duration(effort * is_done), Finish=dates["Finish"], RegularWork=_duration(effort))
        _fill(row, RemainingWork=_duration(effort * (not is_done)), Start=dates["Start"])
        _fill(row, Units=f"{machine_share(self._project, task):.15g}", Work=_duration(effort))

    def _cost(self, task: Task) -> float:
        return task_cost(self._project, task) + (0.0 if isinstance(task, Transport) else self._late_costs.get(task, 0))

    def _calendar_of(self, task: Task) -> MachineCalendar:
        return self._mine_calendar if isinstance(task, JobTask) else self._calendars[task.machine]

    def _minutes_of(self, task: Task) -> tuple[int, int]:
        return self._calendar_of(task).worked(task.start, task.end)

    def _effort(self, task: Task) -> float:
        """Return the minutes of its machine's time that a task takes."""
        share = 0.0 if isinstance(task, JobTask) else machine_share(self._project, task)
        return share * self._calendar_of(task).minutes_up(*self._minutes_of(task))

    def _dates(self, start: int, end: int) -> dict[str, dt.datetime]:
        """Return the start and the finish.

        What takes no time stands at the end of a shift, not the start of the next.
        """
        finish = end_datetime(self._calendar, end)
        return {"Start": start_datetime(self._calendar, start) if start < end else finish, "Finish": finish}

    def _deadline(self, due: float | dt.date) -> dt.datetime | None:
        """Return a due date as Project's deadline, or None if it lies beyond Project's last date."""
        moment = (
            dt.datetime.combine(due, SHIFT_END)
            if isinstance(due, dt.date)
            else end_datetime(self._calendar, minute_of(due))
        )
        return max(moment, dt.datetime.combine(FIRST_DATE, SHIFT_END)) if moment.date() <= LAST_DATE else None


def _chain_of(task: Task) -> object:
    """Return the machine whose tasks follow one another, or the task itself for a job or a shared drive."""
    return task if isinstance(task, JobTask) or getattr(task, "shared", False) else task.machine


def _name(text: str) -> str:
    return one_line(text)[:MAX_NAME_LENGTH]


def _resource_name(machine: str) -> str:
    return _name(machine).translate(BARRED_IN_RESOURCES)


def _duration(minutes: float) -> str:
    whole, seconds = divmod(round(60 * minutes), 60)
    return f"PT{whole // 60}H{whole % 60}M{seconds}S"


def _costs(own: float, with_subtasks: float, per_cent_done: int | None = None) -> dict[str, int | None]:
    """Return a task's elements of cost and completion, in the schema's order. The file counts money in hundredths."""
    done = dict.fromkeys(("PercentComplete", "PercentWorkComplete"), per_cent_done)
    return {"FixedCost": round(100 * own), "FixedCostAccrual": PRORATED, **done, "Cost": round(100 * with_subtasks)}


def _add_hours(day: Element, hours: Sequence[tuple[dt.time, dt.time]]) -> None:
    _fill(day, DayWorking=int(bool(hours)))
    if hours:
        times = SubElement(day, "WorkingTimes")
        for start, end in hours:
            _add(times, "WorkingTime", FromTime=start, ToTime=end)


def _add(parent: Element, tag: str, **values: Any) -> Element:
    element = SubElement(parent, tag)
    _fill(element, **values)
    return element


def _fill(element: Element, **values: Any) -> None:
    """Add a child element for each value that is not None."""
    for tag, value in values.items():
        if value is not None:
            text = value.isoformat() if isinstance(value, dt.datetime | dt.time) else str(value)
            SubElement(element, tag).text = text
