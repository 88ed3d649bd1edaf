"""Working time as MS Project counts it: whole minutes of one shift a day, less a machine's downtime."""

import datetime as dt
from collections.abc import Iterator

from mineplanner.files.storage import StrPath
from mineplanner.model.calendar import Calendar
from mineplanner.model.fleet import Stay, merged_spans
from mineplanner.model.problems import InputError
from mineplanner.model.values import TIME_TOLERANCE

FIRST_DATE, LAST_DATE = dt.date(1984, 1, 1), dt.date(2149, 12, 31)
# A working day is one shift without a break, so that a fraction of a day is the same fraction of the shift.
SHIFT_START, SHIFT_END, DAY_MINUTES = dt.time(8), dt.time(16), 480
MAX_WORKING_TIMES = 5


def require_in_range(day: dt.date, verb: str, path: StrPath) -> None:
    if not FIRST_DATE <= day <= LAST_DATE:
        cause = f"the plan {verb} outside the years that MS Project knows, {FIRST_DATE.year} to {LAST_DATE.year}"
        raise InputError(cause, path)


def minute_of(time: float) -> int:
    """Return a time in whole minutes of work. Rounding never reaches the edge of a day, which would change the date."""
    if abs(time - round(time)) <= TIME_TOLERANCE:
        return round(time) * DAY_MINUTES
    day, fraction = divmod(time, 1)
    return int(day) * DAY_MINUTES + min(DAY_MINUTES - 1, max(1, round(round(fraction * DAY_MINUTES, 2))))


def start_datetime(calendar: Calendar, minute: int) -> dt.datetime:
    day, minutes = divmod(minute, DAY_MINUTES)
    return dt.datetime.combine(calendar.workday(day), SHIFT_START) + dt.timedelta(minutes=minutes)


def end_datetime(calendar: Calendar, minute: int) -> dt.datetime:
    return start_datetime(calendar, minute - 1) + dt.timedelta(minutes=1) if minute else start_datetime(calendar, 0)


class MachineCalendar:
    """A machine's downtime in minutes, as far as Project's dates go."""

    def __init__(self, calendar: Calendar, stay: Stay | None = None) -> None:
        self._calendar = calendar
        pauses = stay.pauses(0, calendar.time_at_end_of(LAST_DATE)) if stay else []
        self._stay = Stay(0, 0, merged_spans((minute_of(start), minute_of(end)) for start, end in pauses))
        self.has_downtime = bool(self._stay.downtime)

    def minutes_up(self, start: int, end: int) -> int:
        return int(self._stay.days_up(start, end))

    def worked(self, start: float, end: float) -> tuple[int, int]:
        """Return the first and the last minute of work between two times, for no task starts or ends in downtime."""
        first, last = minute_of(start), minute_of(end)
        pauses = self._stay.pauses(first, last) if first < last else []
        if pauses and pauses[-1][1] == last:
            last = int(pauses[-1][0])
        if pauses and pauses[0][0] == first < last:
            first = int(pauses[0][1])
        return first, last

    def exceptions(self) -> Iterator[tuple[dt.date, dt.date, list[tuple[dt.time, dt.time]]]]:
        """Yield each run of days on which it is down, and each day that it works a part of, with those hours."""
        broken: dict[int, None] = {}
        for start, end in self._stay.downtime:
            first, last = -(-int(start) // DAY_MINUTES), int(end) // DAY_MINUTES
            if first < last:
                yield self._calendar.workday(first), self._calendar.workday(last - 1), []
            broken |= {int(edge) // DAY_MINUTES: None for edge in (start, end) if edge % DAY_MINUTES}
        for day in broken:
            start, end = day * DAY_MINUTES, (day + 1) * DAY_MINUTES
            edges = [start, *(int(edge) for pause in self._stay.pauses(start, end) for edge in pause), end]
            spans = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b][:MAX_WORKING_TIMES]
            hours = [
                (start_datetime(self._calendar, a).time(), end_datetime(self._calendar, b).time()) for a, b in spans
            ]
            yield self._calendar.workday(day), self._calendar.workday(day), hours
