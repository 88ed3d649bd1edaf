"""What each slider does to the measure that it promises to lower, on mines that nothing was tuned on."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from benchmarks.made_mines import made_mine
from mineplanner.model.criterion import TERMS, Criterion
from mineplanner.model.figures import fleet_figures
from mineplanner.model.project import Project
from mineplanner.model.rules import Timeline
from mineplanner.model.schedule import Schedule
from mineplanner.search.preview import Previewer

WEIGHTS = (0.0, 1.0, 3.0, 10.0)
SEEDS = range(7000, 7600)


def metres_transported(project: Project, schedule: Schedule) -> float:
    return sum(figures.metres_transported for figures in fleet_figures(project, schedule))


def days_with_no_free_face(project: Project, schedule: Schedule) -> float:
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


MEASURES: dict[str, Callable[[Project, Schedule], float]] = {
    "due_safety": lambda _project, schedule: schedule.days_late,
    "workload_reserve": lambda _project, schedule: schedule.days_late,
    "keep_busy": lambda _project, schedule: schedule.cost.idle,
    "avoid_transport": metres_transported,
    "prefer_cheap": lambda _project, schedule: schedule.cost.driving,
    "open_faces": days_with_no_free_face,
}


def measured(mines: Iterable[tuple[Project, Previewer]], name: str, weight: float) -> list[float]:
    """The slider's measure on each mine, with the other weights at 1."""
    criterion = Criterion().with_weight(name, weight)
    return [MEASURES[name](project, previewer.plan(criterion)) for project, previewer in mines]


def falls_and_rises(before: Sequence[float], after: Sequence[float]) -> tuple[int, int]:
    changes = [round(new - old, 3) for old, new in zip(before, after, strict=True)]
    return sum(change < 0 for change in changes), sum(change > 0 for change in changes)


def main() -> None:
    mines = [(project, Previewer(project)) for project in map(made_mine, SEEDS)]
    print(f"{len(mines)} mines. The measure's mean at {WEIGHTS}; on how many mines each step lowers it, and raises it.")
    for term in TERMS:
        columns = [measured(mines, term.name, weight) for weight in WEIGHTS]
        means = " ".join(f"{sum(column) / len(column):12,.1f}" for column in columns)
        steps = " ".join("{:4}:{:<3}".format(*falls_and_rises(*step)) for step in pairwise(columns))
        print(f"{term.label:<22}{means}  {steps}")


if __name__ == "__main__":
    main()
