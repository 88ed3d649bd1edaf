"""The last step of every import, of drawings too: a calendar and a currency, and the check for sense."""

from mineplanner.files.importing.report import Report
from mineplanner.files.importing.table_options import TableOptions
from mineplanner.files.importing.tables.settings import with_calendar, with_currency
from mineplanner.model.plausibility import find_doubts, with_warnings
from mineplanner.model.project import Project

# The choice that most likely mends each doubt.
_OPTIONS = {
    "size": "units",
    "lengths": "column_units",
    "rates": "column_units",
    "costs": "column_units",
    "dates": "start",
}


def finish(
    project: Project, before: Project | None, options: TableOptions, report: Report, *, is_whole: bool
) -> Project:
    """What was odd `before` a merge is the user's own, or has been dismissed. A whole project comes back as it left."""
    project = with_currency(with_calendar(project, options, report), options, report)
    if report.obstacles:
        return project
    known = {doubt.kind for doubt in find_doubts(before)} if before else set()
    doubts = [doubt for doubt in find_doubts(project) if doubt.kind not in known]
    for doubt in doubts:
        report.add("warning", doubt.text, _OPTIONS.get(doubt.kind, ""))
    return project if is_whole else with_warnings(project, doubts)
