"""A plan as tables: the sheets of the workbook, and the CSV file of tasks."""

import datetime as dt

from mineplanner.charts.accrual import by_period
from mineplanner.charts.text import one_line, working_days
from mineplanner.files.exporting.tables import Cell, Column, Style, Styled, Table
from mineplanner.model import wording
from mineplanner.model.calendar import ending_day
from mineplanner.model.dependencies import slack_by_heading
from mineplanner.model.figures import days_late, due_slack, fleet_figures, task_cost, task_metres
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task

MOST_PERIODS = 1200

# The CSV file's header, the workbook's, and the style. Programs read the first, so it never changes.
TASK_COLUMNS: tuple[tuple[str, str, Style], ...] = (
    ("task", "Task", "general"),
    ("machine", "Machine", "general"),
    ("kind", "Kind", "general"),
    ("heading", "Heading", "general"),
    ("name", "Name", "general"),
    ("from", "From", "general"),
    ("to", "To", "general"),
    ("start_date", "Start {day}", "general"),
    ("end_date", "End {day}", "general"),
    ("start", "Start (working days)", "decimal"),
    ("end", "End (working days)", "decimal"),
    ("days", "Days", "decimal"),
    ("metres", "Metres", "decimal"),
    ("cost", "Cost{currency}", "money"),
    ("route", "Route", "general"),
)


def tasks_for_csv(project: Project, schedule: Schedule) -> Table:
    return Table("Tasks", [Column(key) for key, _, _ in TASK_COLUMNS], _task_rows(project, schedule))


def plan_sheets(project: Project, schedule: Schedule) -> list[Table]:
    columns = _columns(project, *((header, style) for _, header, style in TASK_COLUMNS))
    return [
        _summary(project, schedule),
        Table("Tasks", columns, _task_rows(project, schedule)),
        _headings(project, schedule),
        _machines(project, schedule),
        _months(project, schedule),
    ]


def _columns(project: Project, *columns: tuple[str, Style]) -> list[Column]:
    return [Column(_worded(project, header), style) for header, style in columns]


def _worded(project: Project, header: str) -> str:
    currency = f" ({project.currency})" if project.currency else ""
    return header.format(day="date" if project.calendar else "day", currency=currency)


def _day(project: Project, number: int) -> dt.date | int:
    return project.calendar.workday(number - 1) if project.calendar else number


def _days(project: Project, task: Task) -> list[Cell]:
    return [_day(project, number) for number in working_days(task)]


def _task_rows(project: Project, schedule: Schedule) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    for number, task in enumerate(schedule.tasks, start=1):
        if isinstance(task, Drive):
            what, route = ["drive", task.heading, one_line(project.heading_by_id[task.heading].name)], ""
        else:
            what, route = ["transport", "", ""], " > ".join(task.route)
        times = [task.start, task.end, round(task.end - task.start, 9)]
        amounts = [round(task_metres(project, task), 6), round(task_cost(project, task), 6)]
        rows.append(
            [number, task.machine, *what, task.source, task.target, *_days(project, task), *times, *amounts, route]
        )
    return rows


def _summary(project: Project, schedule: Schedule) -> Table:
    cost, late, fleet = schedule.cost, days_late(project, schedule), fleet_figures(project, schedule)
    rows: list[tuple[str, Cell]] = [
        ("Project", project.name),
        ("Status", Styled(wording.punctuality(project, schedule), alarm=bool(late))),
        ("Total cost{currency}", Styled(cost.total, "money")),
        ("Driving cost{currency}", Styled(cost.driving, "money")),
        ("Transport cost{currency}", Styled(cost.transport, "money")),
        ("Idle cost{currency}", Styled(cost.idle, "money")),
        ("Start {day}", _day(project, 1)),
        ("End {day}", _day(project, ending_day(schedule.makespan)) if schedule.tasks else None),
        ("Working days", Styled(schedule.makespan, "decimal")),
        ("Headings to drive", len(schedule.drives)),
        ("Metres to drive", Styled(sum(each.metres_driven for each in fleet), "decimal")),
        ("Machines", len(fleet)),
        ("Transports", len(schedule.transports)),
        ("Metres transported", Styled(sum(each.metres_transported for each in fleet), "decimal")),
        ("Due dates", len(project.due_times)),
        ("Due dates missed", Styled(len(late), alarm=bool(late))),
        ("Days late in all", Styled(sum(late.values()), "decimal", alarm=bool(late))),
        ("Plan", wording.ORIGINS[schedule.origin]),
    ]
    if promise := wording.certificate(schedule):
        rows += [("Lower bound{currency}", Styled(schedule.lower_bound, "money")), ("The cost is", promise)]
    return Table("Summary", [Column("Figure"), Column("Value")], [(_worded(project, a), b) for a, b in rows])


def _headings(project: Project, schedule: Schedule) -> Table:
    slack, to_due, late = (
        slack_by_heading(project, schedule),
        due_slack(project, schedule),
        days_late(project, schedule),
    )
    rows: list[list[Cell]] = []
    for heading in project.headings:
        name, row = heading.id, [heading.id, one_line(heading.name)]
        if (drive := schedule.drives.get(name)) is None:
            rows.append([*row, "driven already", heading.source, heading.target, project.lengths[name]])
            continue
        due = heading.due
        if project.calendar and isinstance(due, int | float):
            due = project.calendar.end_date(due)
        status = Styled("late", alarm=True) if name in late else "on time" if name in to_due else "planned"
        rows.append(
            [
                *(*row, status, drive.source, drive.target, project.lengths[name], drive.machine),
                *(*_days(project, drive), due, Styled(to_due.get(name), "decimal", name in late), slack[name]),
                task_cost(project, drive),
            ]
        )
    texts = ("Heading", "Name", "Status", "From", "To")
    columns = _columns(
        project,
        *((text, "general") for text in texts),
        ("Metres", "decimal"),
        *((text, "general") for text in ("Machine", "Start {day}", "End {day}", "Due {day}")),
        ("Days before due", "decimal"),
        ("Slack (days)", "decimal"),
        ("Cost{currency}", "money"),
    )
    return Table("Headings", columns, rows)


def _cost_columns(project: Project) -> list[Column]:
    return _columns(
        project, *((f"{part} cost{{currency}}", "money") for part in ("Driving", "Transport", "Idle", "Total"))
    )


def _machines(project: Project, schedule: Schedule) -> Table:
    fleet = fleet_figures(project, schedule)
    counts = ("headings", "transports")
    amounts = ("metres_driven", "metres_transported", "days_driving", "days_transported", "days_idle")
    columns = [Column("Machine"), Column("Type"), Column("Utilisation", "percent")]
    columns += [
        Column(key.replace("_", " ").capitalize(), "decimal" if key in amounts else "general")
        for key in counts + amounts
    ]
    numbers = [
        [
            *(getattr(each, key) for key in counts + amounts),
            each.cost.driving,
            each.cost.transport,
            each.cost.idle,
            each.cost.total,
        ]
        for each in fleet
    ]
    rows = [
        [each.machine, project.type_of(each.machine).id, each.utilisation, *row]
        for each, row in zip(fleet, numbers, strict=True)
    ]
    totals = ["Total", None, None, *map(sum, zip(*numbers, strict=True))]
    return Table("Machines", columns + _cost_columns(project), rows, totals)


def _months(project: Project, schedule: Schedule) -> Table:
    unit, periods = by_period(project, schedule, MOST_PERIODS)
    rows: list[list[Cell]] = []
    metres = spent = 0.0
    for each in periods:
        metres, spent = metres + each.metres, spent + each.cost
        rows.append(
            [each.month or each.name, each.metres, each.driving, each.transport, each.idle, each.cost, metres, spent]
        )
    columns = [
        Column(unit.capitalize(), "month"),
        Column("Metres", "decimal"),
        *_cost_columns(project),
        *_columns(project, ("Metres so far", "decimal"), ("Cost so far{currency}", "money")),
    ]
    return Table(f"By {unit}", columns, rows)
