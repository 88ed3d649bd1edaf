"""Formats figures and dates as text, so that the window, the terminal and the reports word them alike."""

import datetime as dt
import math

from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.figures import days_late, is_late, late_costs
from mineplanner.model.project import Project
from mineplanner.model.schedule import Origin, Schedule

CURRENCY_SIGNS = {"EUR": "€", "USD": "$", "GBP": "£", "€": "€", "$": "$", "£": "£", "¥": "¥"}
# strftime would give these in the system's language, unlike the rest of the sentence.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
ORIGINS: dict[Origin | None, str] = {
    "greedy": "one pass with the given weights",
    "learning": "best plan of the learning",
    "improved": "learned, then improved",
    None: "given plan",
}


def money(amount: float, currency: str) -> str:
    """Return an amount in whole units of the currency, such as "€9,681,480" or "1,200 PLN"."""
    sign, digits = "-" if round(amount) < 0 else "", f"{abs(amount):,.0f}"
    if currency in CURRENCY_SIGNS:
        return f"{sign}{CURRENCY_SIGNS[currency]}{digits}"
    return f"{sign}{digits} {currency}".rstrip()


def cost_difference(amount: float, currency: str) -> str:
    """Return a difference in cost, such as "€500 more", "€500 less" or "the same"."""
    return f"{money(abs(amount), currency)} {'more' if amount > 0 else 'less'}" if round(amount) else "the same"


def number(value: float, decimals: int = 1) -> str:
    """Return the number with thousands separators and no trailing zeros. A small one keeps one digit."""
    if 1e-6 < abs(value) < 10.0**-decimals:
        decimals = -math.floor(math.log10(abs(value)))
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(count: float, noun: str) -> str:
    """Return a number with its noun, such as "1 day" or "2.5 days"."""
    text = number(count)
    return f"{text} {noun}" if text == "1" else f"{text} {noun}s"


def metres(length: float) -> str:
    return f"{number(length)} m"


def date_text(day: dt.date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def start_text(project: Project, time: float) -> str:
    """Return the day on which work starts at this time: a date, or with no calendar a text such as "day 6"."""
    return date_text(project.calendar.start_date(time)) if project.calendar else f"day {starting_day(time):,}"


def end_text(project: Project, time: float) -> str:
    """Return the day on which work ends at this time: a date, or with no calendar a text such as "day 5"."""
    return date_text(project.calendar.end_date(time)) if project.calendar else f"day {ending_day(time):,}"


def due_text(project: Project, work_id: str) -> str:
    """Return the work's due date as the user gave it, which may be a day off, or "" if it has none."""
    due = project.work_by_id[work_id].due
    if due is None:
        return ""
    if isinstance(due, dt.date):
        return date_text(due)
    return end_text(project, due) if project.calendar else f"day {number(due, 2)}"


def margin_text(margin: float) -> str:
    """Return a margin in working days, such as "3 days to spare" or "2 days LATE"."""
    return f"{counted(abs(margin), 'day')} {'LATE' if is_late(margin) else 'to spare'}"


def lateness(schedule: Schedule) -> str:
    """Return "on time", or a text such as "4 days late"."""
    return "on time" if schedule.admissible else f"{counted(schedule.days_late, 'day')} late"


def punctuality(project: Project, schedule: Schedule) -> str:
    """Return a headline on the plan's due dates and targets, such as "all on time"."""
    if late := days_late(project, schedule):
        total = " in total" if len(late) > 1 else ""
        return f"LATE: {counted(len(late), 'date')} missed by {counted(sum(late.values()), 'day')}{total}"
    if missed := late_costs(project, schedule):
        return f"on time, but for {counted(len(missed), 'target')}"
    return "all on time" if project.due_times else "on time (no due dates)"


def certificate(schedule: Schedule) -> str:
    """Return how far above the optimum the plan's cost can be at most, or "" if it has no lower bound."""
    gap = schedule.certified_gap
    if gap is None:
        return ""
    # Rounded up, since it is an upper limit.
    return "the best possible" if gap < 1e-6 else f"at most {math.ceil(gap * 1000) / 10:g}% above the best possible"
