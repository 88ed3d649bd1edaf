"""Seeded mines that mix every rule, half of them with progress."""

import random

import pytest
from msgspec.structs import replace

from mineplanner.charts.stretches import stretches_by_period
from mineplanner.files.exporting import ReportOptions, export
from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import task_days
from mineplanner.model.problems import InputError
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.reporting.period_report import METRES, PeriodReport
from mineplanner.model.reporting.periods import UNITS
from mineplanner.model.schedule import SavedPlan
from mineplanner.model.status import with_breakdowns
from mineplanner.search.preview import Previewer
from mineplanner.search.retiming import retime
from tests.mines import random_project


def random_plan(seed):
    """Returns the project, its plan, and the plan before any progress."""
    rng, project = random.Random(seed), random_project(seed, format_2=True)
    headings = tuple(replace(each, attributes={"level": rng.choice("AB")}) for each in project.headings)
    project = replace(project, headings=headings)
    first = Previewer(project).plan(project.criterion)
    if seed % 2 or not first.drives:
        return project, first, first
    drive = rng.choice(list(first.drives.values()))
    at, metres = (drive.start + drive.end) / 2, rng.uniform(0.1, 0.9) * project.lengths[drive.heading]
    progress = Progress(
        at, {drive.heading: HeadingProgress(metres=metres)}, {drive.machine: MachineProgress(down_until=at + 3)}
    )
    try:
        rest = Continuation(behind := replace(project, progress=progress), first)
        return behind, rest.joined(retime(rest.remainder, rest.plan)), first
    except InputError:  # the delay has kept a machine beyond its leaving date
        return project, first, first


@pytest.mark.parametrize("seed", range(40))
def test_periods_groups_and_stretches_add_up_to_the_plan(seed):
    project, schedule, _ = random_plan(seed)
    report = PeriodReport(project := with_breakdowns(project), schedule, UNITS[seed // 2 % 4])
    totals = {"metres": project.metres_of(schedule.drives), "cost": schedule.cost.total}
    work = [project.work_by_id[name] for name, task in schedule.work.items() if task_days(project, task)]
    for resource in (each.id for each in project.resources if each.per_day):
        totals[f"resource:{resource}"] = sum(each.uses.get(resource, 0) for each in work)
    for measure in (each for each in report.measures if each.key in totals):
        sums = [sum(map(measure.overall, report.groups(grouping).values())) for grouping in report.groupings]
        assert [measure.overall(report.total), *sums] == pytest.approx([totals[measure.key]] * (1 + len(sums)))
    on_the_map = 0 * report.total.metres
    for stretch in stretches_by_period(project, schedule, report.periods.edges):
        on_the_map[stretch.period] += stretch.last - stretch.first
    assert on_the_map == pytest.approx(METRES.values(report.total), abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_tables_and_drawings_of_any_plan_are_written(seed, tmp_path):
    project, schedule, first = random_plan(seed)
    reports = [(None, "xlsx xml dxf json svg"), (ReportOptions("week", baseline=SavedPlan("First", first)), "xlsx dxf")]
    for number, (report, suffixes) in enumerate(reports):
        for suffix in suffixes.split():
            export(project, schedule, tmp_path / f"{number}.{suffix}", report=report)
    assert len([path for path in tmp_path.iterdir() if path.stat().st_size]) == 7
