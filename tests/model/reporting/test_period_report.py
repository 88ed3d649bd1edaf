import pytest
from msgspec.structs import replace

from mineplanner.model.figures import fleet_figures
from mineplanner.model.reporting.accrual import Accrual
from mineplanner.model.reporting.period_report import BY_MACHINE, UTILISATION, Grouping, PeriodReport
from mineplanner.model.reporting.periods import UNITS
from tests.files.exporting.plans import stoping, tee_in_progress
from tests.mines import tee, tee_schedule


@pytest.mark.parametrize("plan", [(tee(), tee_schedule()), stoping(), tee_in_progress()], ids=["1", "2", "progress"])
@pytest.mark.parametrize("unit", UNITS)
def test_periods_and_groups_add_up_to_the_plan(plan, unit):
    project, schedule = plan
    report = PeriodReport(project, schedule, unit)
    parts = [getattr(report.total, part).sum() for part in ("metres", "driving", "transport", "idle", "late")]
    cost = schedule.cost
    assert parts == pytest.approx([sum(project.lengths.values()), cost.driving, cost.transport, cost.idle, cost.late])
    for grouping in report.groupings:
        for measure in (each for each in report.measures if each.adds_up):
            summed = sum(measure.values(figures) for figures in report.groups(grouping).values())
            assert summed == pytest.approx(measure.values(report.total))
    for figures in fleet_figures(project, schedule):
        assert UTILISATION.overall(report.groups(BY_MACHINE)[figures.machine]) == pytest.approx(figures.utilisation)


def test_a_transport_goes_with_the_heading_that_it_leads_to():
    headings = tuple(replace(each, attributes={"area": each.id}) for each in tee().headings)
    groups = PeriodReport(replace(tee(), headings=headings), tee_schedule()).groups(Grouping("area", "area"))
    assert {name: figures.transport.sum() for name, figures in groups.items() if figures.transport.any()} == {
        "South": 12_000
    }


def test_the_present_cost_is_the_same_whatever_the_period():
    project = replace(tee(), discount_rate=10.0)
    totals = [PeriodReport(project, tee_schedule(), unit).present_cost.sum() for unit in UNITS]
    daily = Accrual(project, tee_schedule()).total(range(38)).cost
    by_hand = sum(cost / 1.1 ** ((day + day // 5 * 2 + 0.5) / 365.25) for day, cost in enumerate(daily))
    assert totals == pytest.approx([by_hand] * 4, rel=1e-12)
