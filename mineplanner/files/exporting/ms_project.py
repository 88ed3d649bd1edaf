"""A plan as MS Project XML (MSPDI).

Each task may start no earlier than planned, and no link asks for a later start, so scheduling it anew moves nothing.
Elements are in the order of Microsoft's schema, which Project insists on.
"""

import datetime as dt
from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from mineplanner.charts.text import one_line, project_title
from mineplanner.files.storage import StrPath, write_bytes
from mineplanner.model import wording
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.dependencies import find_dependencies
from mineplanner.model.figures import MachineFigures, fleet_figures, task_cost, task_metres
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task
from mineplanner.model.values import TIME_TOLERANCE

NAMESPACE = "http://schemas.microsoft.com/project"
FIRST_DATE, LAST_DATE = dt.date(1984, 1, 1), dt.date(2149, 12, 31)
# A working day is one shift without a break, so that a fraction of a day is the same fraction of the shift.
SHIFT_START, SHIFT_END, DAY_MINUTES = dt.time(8), dt.time(16), 480
LONGEST_NAME = 255
BARRED_IN_RESOURCES = str.maketrans(",;[]", "  ()")
CURRENCY_CODES = {"€": "EUR", "$": "USD", "£": "GBP", "ZŁ": "PLN", "₹": "INR", "₽": "RUB", "A$": "AUD", "C$": "CAD"}
NO_CURRENCY = "XXX"

# The schema's codes.
PROJECT_2010 = 14
IN_DAYS = 7
START_NO_EARLIER = 4
PRORATED = 3
FIXED_DURATION = FINISH_TO_START = WORK = DAILY = 1
CALENDAR_UID = 1


def write_ms_project(project: Project, calendar: Calendar, schedule: Schedule, path: StrPath) -> None:
    require_in_range(calendar.end_date(schedule.makespan), "ends", path)
    root = _Plan(project, calendar, schedule).document()
    ElementTree.indent(root)
    write_bytes(path, ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True))


def require_in_range(day: dt.date, verb: str, path: StrPath) -> None:
    if not FIRST_DATE <= day <= LAST_DATE:
        cause = f"the plan {verb} outside the years that MS Project knows, {FIRST_DATE.year} to {LAST_DATE.year}"
        raise InputError(cause, path)


def currency_code(currency: str) -> str:
    """Return the ISO 4217 code that the schema requires, or that standard's code for no currency."""
    code = currency.strip().upper()
    return CURRENCY_CODES.get(code, code if len(code) == 3 and code.isascii() and code.isalpha() else NO_CURRENCY)


def minute_of(time: float) -> int:
    """Project counts whole minutes. Rounding never reaches the edge of a day, which would change the date."""
    if abs(time - round(time)) <= TIME_TOLERANCE:
        return round(time) * DAY_MINUTES
    day, fraction = divmod(time, 1)
    return int(day) * DAY_MINUTES + min(DAY_MINUTES - 1, max(1, round(round(fraction * DAY_MINUTES, 2))))


class _Plan:
    def __init__(self, project: Project, calendar: Calendar, schedule: Schedule) -> None:
        self._project, self._calendar, self._schedule = project, calendar, schedule
        self._needs = find_dependencies(project, schedule)
        self._fleet = fleet_figures(project, schedule)
        # Each machine that works is a summary task, followed by its tasks.
        tours = [(machine.id, *tasks) for machine in project.machines if (tasks := schedule.tasks_of(machine.id))]
        self._uids = {row: uid for uid, row in enumerate((row for tour in tours for row in tour), start=1)}

    def document(self) -> Element:
        root = Element("Project", xmlns=NAMESPACE)
        self._add_settings(root)
        self._add_calendar(SubElement(root, "Calendars"))
        tasks, resources, assignments = (SubElement(root, name) for name in ("Tasks", "Resources", "Assignments"))
        self._add_whole(tasks)
        for uid, figures in enumerate(self._fleet, start=1):
            machine = figures.machine
            name, group = _name(machine).translate(BARRED_IN_RESOURCES), _name(self._project.type_of(machine).id)
            _add(resources, "Resource", UID=uid, ID=uid, Name=name, Type=WORK, Group=group, MaxUnits=1)
            if machine in self._uids:
                self._add_tour(tasks, figures)
                for task in self._schedule.tasks_of(machine):
                    self._add_assignment(assignments, task, uid)
        return root

    def _add_settings(self, root: Element) -> None:
        currency = one_line(self._project.currency)
        _fill(root, SaveVersion=PROJECT_2010, Title=_name(project_title(self._project)), ScheduleFromStart=1)
        _fill(root, StartDate=self._starting(0), FinishDate=self._ending(minute_of(self._schedule.makespan)))
        _fill(root, CurrencyDigits=0, CurrencySymbol=wording.CURRENCY_SIGNS.get(currency, currency)[:20])
        _fill(root, CurrencyCode=currency_code(currency))
        _fill(root, CalendarUID=CALENDAR_UID, DefaultStartTime=SHIFT_START, DefaultFinishTime=SHIFT_END)
        days = len(set(self._calendar.workdays))
        _fill(root, MinutesPerDay=DAY_MINUTES, MinutesPerWeek=DAY_MINUTES * days, DaysPerMonth=round(days * 30 / 7))
        _fill(root, DurationFormat=IN_DAYS, HonorConstraints=1, NewTasksAreManual=0)

    def _add_calendar(self, calendars: Element) -> None:
        calendar = _add(calendars, "Calendar", UID=CALENDAR_UID, Name="Mine", IsBaseCalendar=1, BaseCalendarUID=-1)
        week = SubElement(calendar, "WeekDays")
        for code, weekday in enumerate((WEEK[-1], *WEEK[:-1]), start=1):
            day = _add(week, "WeekDay", DayType=code, DayWorking=int(weekday in self._calendar.workdays))
            if weekday in self._calendar.workdays:
                _add(SubElement(day, "WorkingTimes"), "WorkingTime", FromTime=SHIFT_START, ToTime=SHIFT_END)
        exceptions = SubElement(calendar, "Exceptions")
        for holiday in sorted(day for day in set(self._calendar.holidays) if FIRST_DATE <= day <= LAST_DATE):
            exception = _add(exceptions, "Exception", EnteredByOccurrences=0)
            _add(exception, "TimePeriod", FromDate=f"{holiday}T00:00:00", ToDate=f"{holiday}T23:59:00")
            _fill(exception, Occurrences=1, Name="Holiday", Type=DAILY, DayWorking=0)

    def _add_whole(self, tasks: Element) -> None:
        """Project's own summary task. It carries the idle cost of machines that have no work."""
        row = self._add_row(tasks, 0, project_title(self._project), 0, self._schedule.tasks)
        unused = sum(figures.cost.total for figures in self._fleet if figures.machine not in self._uids)
        _fill(row, Summary=1, **_costs(unused, self._schedule.cost.total))

    def _add_tour(self, tasks: Element, figures: MachineFigures) -> None:
        tour = self._schedule.tasks_of(figures.machine)
        row = self._add_row(tasks, self._uids[figures.machine], figures.machine, 1, tour)
        _fill(
            row,
            Summary=1,
            **_costs(figures.cost.idle, figures.cost.total),
            Notes="The fixed cost is that of standing idle.",
        )
        for task in tour:
            self._add_task(tasks, task)

    def _add_task(self, tasks: Element, task: Task) -> None:
        project, cost = self._project, task_cost(self._project, task)
        way = f"from {task.source} to {task.target}"
        heading = project.heading_by_id[task.heading] if isinstance(task, Drive) else None
        row = self._add_row(tasks, self._uids[task], heading.label if heading else f"Transport {way}", 2, [task])
        _fill(row, Work=_duration(task), EffortDriven=0, Estimated=0, Milestone=0, Summary=0, **_costs(cost, cost))
        _fill(row, ActualDuration=_minutes(0), ActualWork=_minutes(0))
        _fill(row, RemainingDuration=_duration(task), RemainingWork=_duration(task))
        _fill(row, ConstraintType=START_NO_EARLIER, CalendarUID=-1)
        _fill(row, ConstraintDate=self._starting(minute_of(task.start)))
        if heading and heading.due is not None and (deadline := self._deadline(heading.due)):
            _fill(row, Deadline=deadline)
        route = f"Heading {task.heading}" if isinstance(task, Drive) else f"Through {', '.join(task.route)}"
        notes = [
            f"{route}: {wording.metres(task_metres(project, task))} {way}",
            *(heading.notes.splitlines() if heading else ()),
        ]
        _fill(row, Notes="\n".join(map(one_line, notes)))
        for uid in self._predecessors(task):
            _add(row, "PredecessorLink", PredecessorUID=uid, Type=FINISH_TO_START, LinkLag=0, LagFormat=IN_DAYS)

    def _add_row(self, tasks: Element, uid: int, name: str, level: int, span: Sequence[Task]) -> Element:
        start = minute_of(min((task.start for task in span), default=0))
        end = minute_of(max((task.end for task in span), default=0))
        row = _add(tasks, "Task", UID=uid, ID=uid, Name=_name(name), Active=1, Manual=0, Type=FIXED_DURATION)
        _fill(
            row, OutlineLevel=level, **self._dates(start, end), Duration=_minutes(end - start), DurationFormat=IN_DAYS
        )
        return row

    def _predecessors(self, task: Task) -> list[int]:
        """Of a route's headings, only the last of each machine: the machine's own chain implies the others."""
        needs = sorted((need for need in self._needs[task] if need.task), key=lambda need: need.time)
        last_of = {need.task.machine: need.task for need in needs if need.task}
        asked_for = (need.task for need in needs if need.task and need.reason != "route")
        return sorted({self._uids[earlier] for earlier in (*last_of.values(), *asked_for)})

    def _add_assignment(self, assignments: Element, task: Task, resource: int) -> None:
        uid, work = self._uids[task], _duration(task)
        dates = self._dates(minute_of(task.start), minute_of(task.end))
        row = _add(assignments, "Assignment", UID=uid, TaskUID=uid, ResourceUID=resource, ActualWork=_minutes(0))
        _fill(row, Finish=dates["Finish"])
        _fill(row, RegularWork=work, RemainingWork=work, Start=dates["Start"], Units=1, Work=work)

    def _dates(self, start: int, end: int) -> dict[str, dt.datetime]:
        return {"Start": self._starting(start), "Finish": max(self._starting(start), self._ending(end))}

    def _deadline(self, due: float | dt.date) -> dt.datetime | None:
        """None where it lies beyond Project's last date, and so cannot be missed."""
        moment = dt.datetime.combine(due, SHIFT_END) if isinstance(due, dt.date) else self._ending(minute_of(due))
        return max(moment, dt.datetime.combine(FIRST_DATE, SHIFT_END)) if moment.date() <= LAST_DATE else None

    def _starting(self, minute: int) -> dt.datetime:
        day, minutes = divmod(minute, DAY_MINUTES)
        return dt.datetime.combine(self._calendar.workday(day), SHIFT_START) + dt.timedelta(minutes=minutes)

    def _ending(self, minute: int) -> dt.datetime:
        return self._starting(minute - 1) + dt.timedelta(minutes=1) if minute else self._starting(0)


def _name(text: str) -> str:
    return one_line(text)[:LONGEST_NAME]


def _minutes(count: int) -> str:
    return f"PT{count // 60}H{count % 60}M0S"


def _duration(task: Task) -> str:
    return _minutes(minute_of(task.end) - minute_of(task.start))


def _costs(own: float, with_subtasks: float) -> dict[str, int]:
    """The file counts money in hundredths."""
    return {"FixedCost": round(100 * own), "FixedCostAccrual": PRORATED, "Cost": round(100 * with_subtasks)}


def _add(parent: Element, tag: str, **values: Any) -> Element:
    element = SubElement(parent, tag)
    _fill(element, **values)
    return element


def _fill(element: Element, **values: Any) -> None:
    for tag, value in values.items():
        SubElement(element, tag).text = value.isoformat() if isinstance(value, dt.datetime | dt.time) else str(value)
