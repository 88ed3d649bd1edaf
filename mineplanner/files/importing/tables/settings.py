"""The working time and the currency of an imported project, which the units in its tables are converted by."""

import datetime as dt
from dataclasses import dataclass

from msgspec.structs import replace

from mineplanner.files.importing.report import Report
from mineplanner.files.importing.table_options import TableOptions
from mineplanner.files.importing.tables.cells import CellReader
from mineplanner.files.importing.tables.units import HOURS_IN, WEEKS_IN, is_same_currency
from mineplanner.model.calendar import WEEK, Calendar, Weekday
from mineplanner.model.integrity import dates_in
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project
from mineplanner.model.wording import counted, date_text


@dataclass
class Settings:
    """`calendar` is the project's, if it has one already. `currency` is its own, or the first that a table names."""

    options: TableOptions
    report: Report
    calendar: Calendar | None
    currency: str

    def days_in(self, period: str, subject: str) -> float:
        """Return the working days in an hour, a shift, a month or the like. Where that is asked, any figure will do."""
        if period in WEEKS_IN:
            return WEEKS_IN[period] * len(self._workdays(f"{subject} counts {period}s"))
        option, noun = ("shifts_per_day", "shifts") if period == "shift" else ("hours_per_day", "hours")
        answer = self.report.choices[option] = getattr(self.options, option)
        if answer is None:
            self.report.add("question", f"{subject} counts {period}s: how many {noun} are worked in a day?", option)
        return HOURS_IN.get(period, 1) / float(answer or 1)

    def accept_currency(self, currency: str) -> None:
        """Raise `ValueError` for a second currency, since no rate of exchange is known."""
        self.currency = self.currency or currency
        if not is_same_currency(currency, self.currency):
            raise ValueError(f"is in {currency}, while the project's costs are in {self.currency}")

    def _workdays(self, cause: str) -> tuple[Weekday, ...]:
        if self.calendar:
            return self.calendar.workdays
        if not (self.options.workdays or self.options.start):
            self.report.choices["workdays"] = None
            self.report.add("question", f"{cause}: which days of the week are worked?", "workdays")
        return chosen_workdays(self.options)


def chosen_workdays(options: TableOptions) -> tuple[Weekday, ...]:
    try:
        days = CellReader().weekdays(options.workdays) if options.workdays else WEEK
    except ValueError as error:
        raise InputError(f"the working week, {quoted(options.workdays or '')}, {error}") from None
    return tuple(day for day in WEEK if day in days)


def with_currency(project: Project, options: TableOptions, report: Report) -> Project:
    currency = report.choices["currency"] = options.currency or project.currency or None
    return replace(project, currency=currency or "")


def with_calendar(project: Project, options: TableOptions, report: Report) -> Project:
    """Offer a calendar to a project that has none. Where it has dates, ask for one: only the user knows its start."""
    if project.calendar:
        has_other_days = options.workdays and set(chosen_workdays(options)) != set(project.calendar.workdays)
        if has_other_days or options.start not in (None, project.calendar.start):
            kept = f"the project keeps its own calendar, from {date_text(project.calendar.start)}"
            report.add("warning", kept, "start")
        return project
    dates = sorted(day for *_, day in dates_in(project))
    report.choices["start"] = options.start
    report.choices.setdefault("workdays", options.workdays or "mon-sun")
    if options.start:
        if not options.workdays:
            text = f"work goes on every day of the week from {date_text(options.start)}, with no holidays"
            report.add("guessed", text, "workdays")
        if early := sum(day < options.start for day in dates):
            report.add("warning", f"{counted(early, 'date')} before the start will count as time 0", "start")
    elif dates or "date_order" in report.choices:
        earliest = f", the first on {date_text(dates[0])}" if dates and "date_order" not in report.choices else ""
        report.add("question", f"there are dates in the tables{earliest}: on which day does the work start?", "start")
    else:
        return project
    start = options.start or (dates[len(dates) // 2] if dates else dt.date.today())
    return replace(project, calendar=Calendar(start, chosen_workdays(options)))
