"""The report's tables: due dates, machines, months and each machine's work list."""

from mineplanner.charts.accrual import by_period
from mineplanner.charts.palette import machine_colours
from mineplanner.charts.text import first_and_last_day, name_and_id
from mineplanner.files.exporting.report.listing import Listing
from mineplanner.files.exporting.report.pages import BODY, Pages, Title
from mineplanner.model import wording
from mineplanner.model.dependencies import slack_by_task
from mineplanner.model.figures import days_late, due_slack, fleet_figures, task_cost, task_metres
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Task

COST_HEADERS = (">Driving", ">Transport", ">Idle", ">Total cost")
WORK_HEADERS = (">No.", "Work", "From", "To", ">Start", ">End", ">Days", ">Metres", ">Cost", ">Slack (days)", ">Due")
MOST_ROUTE_STEPS = 4
MOST_PERIODS = 60


class Lists:
    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._project, self._schedule = project, schedule
        self._late, self._fleet = days_late(project, schedule), fleet_figures(project, schedule)
        self._margins = dict(sorted(due_slack(project, schedule).items(), key=lambda item: item[1]))

    def due_rows(self) -> list[tuple[str, str, str, str, str]]:
        """Heading, machine, due, finished and margin, with the tightest first."""
        project, drives = self._project, self._schedule.drives
        return [
            (
                name_and_id(project.heading_by_id[name]),
                drives[name].machine,
                wording.due_text(project, name),
                first_and_last_day(project, drives[name])[1],
                wording.margin_text(days),
            )
            for name, days in self._margins.items()
        ]

    def add_due_dates(self, pages: Pages) -> None:
        if rows := self.due_rows():
            title = Title("Due dates", "The tightest first; margins are in working days")
            headers = ("Heading", "Machine", ">Due", ">Finished", ">Margin")
            Listing(headers, rows, BODY.width, alarms=range(len(self._late))).add_to(pages, title)

    def add_machines(self, pages: Pages) -> None:
        rows = [
            (
                *(each.machine, self._project.type_of(each.machine).id, f"{each.headings:,}"),
                *(_metres(each.metres_driven), f"{each.transports:,}", f"{each.days_idle:,.1f}"),
                f"{each.utilisation:.0%}",
                *self._money(each.cost.driving, each.cost.transport, each.cost.idle),
            )
            for each in self._fleet
        ]
        schedule, cost = self._schedule, self._schedule.cost
        metres, idle = (sum(getattr(each, key) for each in self._fleet) for key in ("metres_driven", "days_idle"))
        counts = (f"{len(schedule.drives):,}", _metres(metres), f"{len(schedule.transports):,}", f"{idle:,.1f}")
        rows.append(("Total", "", *counts, "", *self._money(cost.driving, cost.transport, cost.idle)))
        headers = ("Machine", "Type", ">Headings", ">Metres", ">Transports", ">Days idle", ">Utilisation")
        Listing((*headers, *COST_HEADERS), rows, BODY.width, has_totals=True).add_to(pages, Title("Machines"))

    def add_months(self, pages: Pages) -> None:
        (unit, periods), cost = by_period(self._project, self._schedule, MOST_PERIODS), self._schedule.cost
        rows = [
            (each.name, _metres(each.metres), *self._money(each.driving, each.transport, each.idle)) for each in periods
        ]
        metres = sum(each.metres for each in periods)
        rows.append(("Total", _metres(metres), *self._money(cost.driving, cost.transport, cost.idle)))
        listing = Listing((unit.capitalize(), ">Metres", *COST_HEADERS), rows, BODY.width, has_totals=True)
        listing.add_to(pages, Title(f"Metres and cost by {unit}"))

    def add_work_lists(self, pages: Pages) -> None:
        """One table, cut up by machine, so that all the lists have the same columns."""
        project, colours = self._project, machine_colours(self._project)
        slack = slack_by_task(project, self._schedule)
        tasks = [pair for machine in colours for pair in enumerate(self._schedule.tasks_of(machine), start=1)]
        rows = [(f"{number:,}", *self._task_row(task, slack[task])) for number, task in tasks]
        late = {row for row, (_, task) in enumerate(tasks) if isinstance(task, Drive) and task.heading in self._late}
        listing, first = Listing(WORK_HEADERS, rows, BODY.width, alarms=late), 0
        for each in self._fleet:
            count = each.headings + each.transports
            work = f"{wording.counted(each.headings, 'heading')} · {wording.metres(round(each.metres_driven))}"
            remark = f"{project.type_of(each.machine).id} · {work if count else 'no work in this plan'}"
            title = Title(f"Work list: {each.machine}", remark, "Work lists", colours[each.machine], stands_alone=True)
            listing.add_to(pages, title, range(first, first + count))
            first += count

    def _task_row(self, task: Task, slack: float) -> tuple[str, ...]:
        project = self._project
        if isinstance(task, Drive):
            work, due = name_and_id(project.heading_by_id[task.heading]), wording.due_text(project, task.heading)
            due += " LATE" if task.heading in self._late else ""
        else:
            work, due = f"Transport through {self._route(task.route)}", ""
        ends = (project.crossing_by_id[end].name or end for end in (task.source, task.target))
        amounts = (_days(task.end - task.start), _metres(task_metres(project, task)))
        cost = wording.money(task_cost(project, task), project.currency)
        return (work, *ends, *first_and_last_day(project, task), *amounts, cost, _days(slack), due)

    def _route(self, route: tuple[str, ...]) -> str:
        names = [self._project.heading_by_id[step].label for step in route]
        if len(names) > MOST_ROUTE_STEPS:
            names[2:-1] = [f"{len(names) - 3} more"]
        return " → ".join(names)

    def _money(self, *parts: float) -> list[str]:
        """The parts, then their sum."""
        return [wording.money(amount, self._project.currency) for amount in (*parts, sum(parts))]


def _metres(length: float) -> str:
    return f"{length:,.1f}"


def _days(days: float) -> str:
    """With one decimal, so that the column lines up; more only where it would read as 0."""
    return wording.number(days) if abs(days) < 0.1 and wording.number(days) != "0" else f"{round(days, 1) + 0.0:,.1f}"
