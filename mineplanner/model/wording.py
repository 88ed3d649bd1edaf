"""Figures in the engineer's words, the same in the window, the terminal and the reports."""

import datetime as dt
import math

from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.figures import days_late, is_late, late_costs
from mineplanner.model.project import Project
from mineplanner.model.schedule import Origin, Schedule

CURRENCY_SIGNS = {"EUR": "€", "USD": "$", "GBP": "£", "€": "€", "$": "$", "£": "£", "¥": "¥"}
# Not strftime's: those follow the system's language, and the rest of the sentence does not.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
ORIGINS: dict[Origin | None, str] = {
    "greedy": "one pass with the given weights",
    "learning": "best plan of the learning",
    "improved": "learned, then improved",
    None: "given plan",
}


def money(amount: float, currency: str) -> str:
    sign, digits = "-" if round(amount) < 0 else "", f"{abs(amount):,.0f}"
    if currency in CURRENCY_SIGNS:
        return f"{sign}{CURRENCY_SIGNS[currency]}{digits}"
    return f"{sign}{digits} {currency}".rstrip()


def cost_difference(amount: float, currency: str) -> str:
    return f"{money(abs(amount), currency)} {'more' if amount > 0 else 'less'}" if round(amount) else "the same"


def number(value: float, decimals: int = 1) -> str:
    """With thousands separators and no trailing zeros; a small value keeps a digit, so that it never reads as 0."""
    if 1e-6 < abs(value) < 10.0**-decimals:
        decimals = -math.floor(math.log10(abs(value)))
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(count: float, noun: str) -> str:
    text = number(count)
    return f"{text} {noun}" if text == "1" else f"{text} {noun}s"


def metres(length: float) -> str:
    return f"{number(length)} m"


def date_text(day: dt.date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def start_text(project: Project, time: float) -> str:
    """The day on which work that starts at `time` starts: a date, or "day 6" with no calendar."""
    return date_text(project.calendar.start_date(time)) if project.calendar else f"day {starting_day(time):,}"


def end_text(project: Project, time: float) -> str:
    """The day on which work that ends at `time` ends."""
    return date_text(project.calendar.end_date(time)) if project.calendar else f"day {ending_day(time):,}"


def due_text(project: Project, work_id: str) -> str:
    """A due date as the user gave it, which may be a day off; nothing where there is none."""
    due = project.work_by_id[work_id].due
    if due is None:
        return ""
    if isinstance(due, dt.date):
        return date_text(due)
    return end_text(project, due) if project.calendar else f"day {number(due, 2)}"


def margin_text(slack: float) -> str:
    """Of the working days between a heading's end and its due date."""
    return f"{counted(abs(slack), 'day')} {'LATE' if is_late(slack) else 'to spare'}"


def lateness(schedule: Schedule) -> str:
    return "on time" if schedule.admissible else f"{counted(schedule.days_late, 'day')} late"


def punctuality(project: Project, schedule: Schedule) -> str:
    if late := days_late(project, schedule):
        return f"LATE: {counted(len(late), 'date')} missed by {counted(sum(late.values()), 'day')} in all"
    if missed := late_costs(project, schedule):
        return f"on time, but for {counted(len(missed), 'target')}"
    return "all on time" if project.due_times else "on time (no due dates)"


def certificate(schedule: Schedule) -> str:
    """The promise that the lower bound makes; nothing where there is none."""
    gap = schedule.certified_gap
    if gap is None:
        return ""
    # Rounded up, since it is a promise.
    return "the best possible" if gap < 1e-6 else f"at most {math.ceil(gap * 1000) / 10:g}% above the best possible"
