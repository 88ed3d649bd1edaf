"""The dialog for the project's name, currency, idle rule, discount rate and calendar."""

import datetime as dt
import re

from msgspec.structs import replace
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from mineplanner.gui.document import Document
from mineplanner.gui.widgets.fields import DateField, NumberField
from mineplanner.gui.widgets.form_dialog import FormDialog
from mineplanner.gui.widgets.labels import Note
from mineplanner.gui.widgets.notations import date_notation
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.edits.times import with_calendar
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import IdleRule
from mineplanner.model.values import Percent

CURRENCIES = ("EUR", "USD", "GBP", "AUD", "CAD", "CLP", "CNY", "PLN", "SEK", "ZAR")
IDLE_RULES: dict[IdleRule, str] = {"project_end": "the project ends", "last_task": "each machine's own last heading"}
LONGEST_BREAK_DAYS = 731
DATES = date_notation()


class ProjectSettingsDialog(FormDialog):
    """OK makes one undo step of all that was changed."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Project settings")
        self.setObjectName("settings")
        self._document = document
        project = document.project
        self.name = QLineEdit(project.name)
        self.currency = QComboBox(editable=True)
        self.currency.setToolTip("A label only: amounts are not converted.")
        self.currency.addItems(CURRENCIES)
        self.currency.setCurrentText(project.currency)
        self.idle_rule = QComboBox()
        self.idle_rule.setToolTip("Whether a machine that has finished its work still costs money.")
        self.idle_rule.addItems(list(IDLE_RULES.values()))
        self.idle_rule.setCurrentText(IDLE_RULES[project.idle_until])
        self.discount_rate = NumberField(Percent, "%", project.discount_rate, name="Discount rate", optional=True)
        self.discount_rate.edit.setPlaceholderText("none")
        self.discount_rate.setToolTip("For the present value of the cost in reports. It never changes a plan.")
        self.has_calendar = QGroupBox("Use a &calendar", checkable=True, checked=project.calendar is not None)
        self._add_calendar_fields(project.calendar or Calendar(dt.date.today()))
        self._lay_out()

    def _add_calendar_fields(self, calendar: Calendar) -> None:
        self.start = DateField(calendar.start, name="Start")
        self.workdays = {day: QCheckBox(day.title()) for day in WEEK}
        self.holidays = QPlainTextEdit("\n".join(map(DATES.written, calendar.holidays)), tabChangesFocus=True)
        self.holidays.setPlaceholderText("One date a line, or a range: 24 Dec 2027 to 2 Jan 2028")
        week = QHBoxLayout()
        for day, box in self.workdays.items():
            box.setChecked(day in calendar.workdays)
            week.addWidget(box)
        form = QFormLayout(self.has_calendar)
        form.addRow("&Start", self.start)
        form.addRow("Workdays", week)
        form.addRow("&Holidays", self.holidays)

    def _lay_out(self) -> None:
        form = self.form
        form.addRow("&Name", self.name)
        form.addRow("C&urrency", self.currency)
        form.addRow("&Idle time counts until", self.idle_rule)
        form.addRow("&Discount rate a year", self.discount_rate)
        form.addRow(self.has_calendar)
        form.addRow(Note("Dates stay the same when the calendar changes. With no calendar, they become working days."))

    def apply(self) -> None:
        project = replace(
            with_calendar(self._document.project, self._calendar()),
            name=self.name.text().strip(),
            currency=self.currency.currentText().strip(),
            idle_until=list(IDLE_RULES)[self.idle_rule.currentIndex()],
            discount_rate=self.discount_rate.value(),
        )
        self._document.edit("Change project settings", project)

    def _calendar(self) -> Calendar | None:
        if not self.has_calendar.isChecked():
            return None
        if not (workdays := tuple(day for day, box in self.workdays.items() if box.isChecked())):
            raise InputError("tick at least one workday")
        lines = re.split("[\n\t;]", self.holidays.toPlainText())
        holidays = dict.fromkeys(day for line in lines if line.strip() for day in _days_in(line))
        return Calendar(self.start.value(), workdays, tuple(holidays))


def _days_in(line: str) -> list[dt.date]:
    """Return the dates in a line of the holidays, which is one date or a range."""
    ends = re.split(r"\s+(?:to|-)\s+|–|\.\.", line.strip(), maxsplit=1)
    try:
        first, last = DATES.read(ends[0]), DATES.read(ends[-1])
    except InputError as error:
        raise InputError(f"holiday {quoted(line.strip())}: {error}") from None
    if not 0 <= (days := (last - first).days) < LONGEST_BREAK_DAYS:
        raise InputError(f"holiday {quoted(line.strip())}: a range runs forwards, for two years at most")
    return [first + dt.timedelta(days=offset) for offset in range(days + 1)]
