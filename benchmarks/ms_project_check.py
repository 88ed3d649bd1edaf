"""Reads MS Project XML back with MPXJ, has it scheduled anew, and checks that nothing moves.

It needs Java, and two packages that the project does not:

    python -m venv ../mpxj && ../mpxj/bin/pip install mpxj jpype1
    python -m benchmarks.ms_project_check ../mpxj/bin/python
"""

import json
import sys
from typing import Any


def read_back(path: str) -> dict[str, Any]:
    """Runs in MPXJ's environment."""
    from org.mpxj import TimeUnit
    from org.mpxj.cpm import MicrosoftScheduler
    from org.mpxj.reader import UniversalProjectReader

    file = UniversalProjectReader().read(path)
    tasks = [task for task in file.getTasks() if not task.getSummary()]

    def dates() -> list[list[str]]:
        return [[str(task.getStart()), str(task.getFinish())] for task in tasks]

    def minutes(task: Any) -> float:
        work = task.getEffectiveCalendar().getWork(task.getStart(), task.getFinish(), TimeUnit.MINUTES)
        return float(work.getDuration())

    facts = {
        "dates": dates(),
        "minutes": [minutes(task) for task in tasks],
        "machines": [[str(each.getResource().getName()) for each in task.getResourceAssignments()] for task in tasks],
        "deadlines": [str(task.getDeadline().toLocalDate()) if task.getDeadline() else None for task in tasks],
        "links": [len(task.getPredecessors()) for task in tasks],
        "attributes": [sorted(str(task.getText(n)) for n in range(1, 31) if task.getText(n)) for task in tasks],
        "cost": sum(float(task.getFixedCost()) for task in file.getTasks()),
    }
    MicrosoftScheduler().schedule(file, file.getProjectProperties().getStartDate())
    return facts | {"rescheduled": dates()}


def serve(paths: list[str]) -> None:
    import jpype
    import mpxj  # noqa: F401 (puts its jars on the class path)

    jpype.startJVM()
    print("\n" + json.dumps([read_back(path) for path in paths]))


def faults_in(project: Any, schedule: Any, facts: dict[str, Any]) -> list[str]:
    from mineplanner.model.figures import days_worked
    from mineplanner.model.status import is_past

    tasks = [task for machine in project.machines for task in schedule.tasks_of(machine.id)]
    tasks += [task for task in schedule.tasks if hasattr(task, "job")]
    calendar, faults = project.calendar, []
    if len(tasks) != len(facts["dates"]):
        return [f"{len(facts['dates'])} tasks instead of {len(tasks)}"]
    for row, task in enumerate(tasks):
        work, machine = project.work_by_id.get(getattr(task, "work", None)), getattr(task, "machine", None)
        due = work.due if work and schedule.work[work.id] == task else None
        deadline = None if due is None else str(calendar.end_date(due) if isinstance(due, int | float) else due)
        last = calendar.end_date(task.end)
        planned = [str(min(last, calendar.start_date(task.start))), str(last)]
        before: Any = tasks[row - 1] if row else None
        is_alone = machine and not getattr(task, "shared", False) and not is_past(schedule, task)
        follows = is_alone and getattr(before, "machine", None) == machine and not is_past(schedule, before)
        checks = {
            "dates": [moment[:10] for moment in facts["dates"][row]] == planned,
            "dates after scheduling": facts["rescheduled"][row] == facts["dates"][row],
            "length": abs(facts["minutes"][row] - 480 * days_worked(project, task)) <= 2.5,
            "machine": facts["machines"][row] == [machine] * bool(machine),
            "deadline": facts["deadlines"][row] == deadline,
            "links": facts["links"][row] >= bool(follows),
            "attributes": facts["attributes"][row] == sorted(work.attributes.values() if work else ()),
        }
        faults += [f"{name} of {task}" for name, holds in checks.items() if not holds]
    return faults + (["cost"] if abs(facts["cost"] - schedule.cost.total) > 0.01 * len(tasks) + 1 else [])


def main(python: str) -> int:
    import datetime as dt
    import subprocess
    import tempfile
    from pathlib import Path

    from msgspec.structs import replace

    from mineplanner import bundled
    from mineplanner.files.exporting import export
    from mineplanner.files.project_file import load_project
    from mineplanner.model.calendar import WEEK, Calendar
    from mineplanner.search.preview import Previewer

    holidays = (dt.date(2026, 1, 6), dt.date(2026, 5, 1), dt.date(2026, 12, 25))
    calendars = [Calendar(dt.date(2026, 1, 3), WEEK[:days], holidays) for days in (5, 6, 7)]
    sources = sorted((Path(__file__).parent / "instances").glob("*.mineplan"))
    projects = [replace(load_project(path), calendar=calendars[n % 3]) for n, path in enumerate(sources)]
    # The examples have calendars of their own, and the rules of format 2.
    sources += [example.path for example in bundled.examples()]
    projects += [load_project(path) for path in sources[len(projects) :]]
    projects = [replace(project, calendar=project.calendar or calendars[0]) for project in projects]
    schedules = [Previewer(project).plan(project.criterion) for project in projects]
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder, f"{source.stem}.xml")) for source in sources]
        for project, schedule, path in zip(projects, schedules, paths, strict=True):
            export(project, schedule, path)
        output = subprocess.check_output([python, __file__, "--read", *paths], text=True)
    failed = False
    for source, project, schedule, facts in zip(
        sources, projects, schedules, json.loads(output.splitlines()[-1]), strict=True
    ):
        faults = faults_in(project, schedule, facts)
        print(
            f"{source.stem:20} {len(schedule.tasks):5} tasks {sum(facts['links']):5} links {len(faults):3} faults",
            *faults[:3],
        )
        failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--read"]:
        serve(sys.argv[2:])
    else:
        sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
