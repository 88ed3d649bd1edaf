"""What each slider promises to lower, measured on a plan."""

from mineplanner.model.figures import fleet_figures
from mineplanner.model.rules import Timeline


def metres_transported(project, schedule):
    return sum(figures.metres_transported for figures in fleet_figures(project, schedule))


def days_with_no_free_face(project, schedule):
    """The time, up to the last start, in which no heading stands ready for a machine."""
    opened = Timeline(project, schedule).opened
    ready_spans = sorted(
        (min(opened[end] for end in heading.starting_ends), schedule.drives[heading.id].start)
        for heading in project.to_drive
    )
    days = covered_until = 0.0
    for ready, taken in ready_spans:
        days += max(0.0, ready - covered_until)
        covered_until = max(covered_until, taken)
    return days


MEASURES = {
    "due_safety": lambda project, schedule: schedule.days_late,
    "workload_reserve": lambda project, schedule: schedule.days_late,
    "keep_busy": lambda project, schedule: schedule.cost.idle,
    "avoid_transport": metres_transported,
    "prefer_cheap": lambda project, schedule: schedule.cost.driving,
    "open_faces": days_with_no_free_face,
}
