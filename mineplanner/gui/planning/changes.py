"""How one plan differs from another, in a few words."""

from mineplanner.model import wording
from mineplanner.model.comparison import shift_text
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


def signed_money(change: float, currency: str) -> str:
    """Return the amount with its sign, or nothing where it rounds to 0."""
    return f"{'+' if change > 0 else '−'}{wording.money(abs(change), currency)}" if round(change) else ""


def change_text(project: Project, before: Schedule, after: Schedule) -> str:
    """Return a text such as "+€2,200, ends 0.1 days later", or nothing where cost, lateness and end are the same."""
    shift = round(after.makespan - before.makespan, 5)
    parts = (
        signed_money(after.cost.total - before.cost.total, project.currency),
        _lateness_text(before, after),
        f"ends {shift_text(shift)}" if shift else "",
    )
    return ", ".join(filter(None, parts))


def is_worse(before: Schedule, after: Schedule) -> bool:
    return (after.rank[0], round(after.cost.total)) > (before.rank[0], round(before.cost.total))


def _lateness_text(before: Schedule, after: Schedule) -> str:
    change = after.rank[0] - before.rank[0]
    if not change:
        return ""
    if after.admissible or before.admissible:
        return f"now {wording.lateness(after)}"
    return f"{wording.counted(abs(change), 'day')} {'more' if change > 0 else 'less'} late"
