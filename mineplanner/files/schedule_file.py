"""The schedule file: JSON with a plan's figures and tasks."""

from typing import Any

import msgspec

from mineplanner.files.decoding import decode, require_format
from mineplanner.files.json_text import format_json, parse_json
from mineplanner.files.storage import StrPath, read_bytes, write_bytes
from mineplanner.files.versions import NEWEST, lowest_version
from mineplanner.model.checker import find_mismatches, require_valid
from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

FORMAT = "mineplanner-schedule"

_NO_FIGURES = {"admissible": True, "makespan": 0, "cost": {"driving": 0, "transport": 0, "idle": 0, "total": 0}}


def save_schedule(project: Project, schedule: Schedule, path: StrPath) -> None:
    data = msgspec.to_builtins(schedule)
    if calendar := project.calendar:
        for task in data["tasks"]:
            # A milestone falls on the day that it ends.
            first = (
                calendar.start_date(task["start"]) if task["end"] > task["start"] else calendar.end_date(task["end"])
            )
            task |= {"start_date": str(first), "end_date": str(max(first, calendar.end_date(task["end"])))}
    write_bytes(path, format_json({"format": FORMAT, "version": lowest_version(schedule), **data}))


def load_schedule(project: Project, path: StrPath) -> Schedule:
    """Return the schedule as the file has it, right or wrong. Figures that it leaves out are worked out."""
    data = require_format(parse_json(read_bytes(path), path), FORMAT, NEWEST, path)
    schedule = decode(_with_missing_figures(data, _NO_FIGURES), Schedule, path)
    if find_mismatches(project, schedule):
        return schedule
    worked_out = assess(project, schedule.tasks)
    figures = {key: msgspec.to_builtins(getattr(worked_out, key)) for key in _NO_FIGURES}
    return decode({**_with_missing_figures(data, figures), "days_late": worked_out.days_late}, Schedule, path)


def load_valid_schedule(project: Project, path: StrPath) -> Schedule:
    """Return the schedule in a file. Raise `InputError` unless it keeps every rule."""
    schedule = load_schedule(project, path)
    require_valid(project, schedule, path)
    return schedule


def _with_missing_figures(data: dict[str, Any], figures: dict[str, Any]) -> dict[str, Any]:
    stated = data.get("cost", {})
    return {**figures, **data, "cost": {**figures["cost"], **stated} if isinstance(stated, dict) else stated}
