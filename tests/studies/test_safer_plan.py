import threading
from dataclasses import replace

from msgspec import structs

from mineplanner.model.progress import Progress
from mineplanner.studies.risk_report import safer_report
from mineplanner.studies.risk_study import assess_risk
from mineplanner.studies.runner import Runner
from mineplanner.studies.safer_plan import plan_for_confidence
from mineplanner.studies.uncertainty import Uncertainty
from tests.mines import assert_valid, instance, tee, tee_schedule
from tests.studies.plans import QUICK, planned


def test_margins_buy_the_confidence_at_a_price():
    project, options = instance("levels-13-dear"), replace(QUICK, iterations=400)
    risk = assess_risk(project, Runner().search(project, options), Uncertainty(spread=0.1, replays=4000))
    safer = plan_for_confidence(risk, 0.9, options)
    assert_valid(project, safer.after.schedule)
    assert risk.chance_of_all < 0.9
    assert safer.is_reached
    assert safer.price > 0
    assert assess_risk(project, safer.after.schedule, Uncertainty(spread=0.1, seed=9)).chance_of_all > 0.88


def test_a_confidence_out_of_reach_is_not_claimed():
    safer = plan_for_confidence(assess_risk(tee(), tee_schedule(), Uncertainty(replays=1000)), 0.9, QUICK)
    assert not safer.is_reached
    assert safer.after.schedule.admissible


def test_the_plan_with_margins_is_valid_and_no_less_sure():
    for _, project, plan in planned(range(12)):
        risk = assess_risk(project, plan, Uncertainty(spread=0.5, replays=300))
        safer = plan_for_confidence(risk, 0.95, QUICK)
        assert_valid(project, safer.after.schedule)
        assert safer.after.chance_of_all >= risk.chance_of_all
        assert safer.after is risk or risk.chance_of_all < 0.95


def test_the_past_stays():
    for _, project, plan in planned(range(8)):
        project = structs.replace(project, progress=Progress(at := plan.makespan / 2))
        risk = assess_risk(project, plan, Uncertainty(spread=0.5, replays=300))
        assert all(plan.work[date.work].end > at for date in risk.dates)
        safer = plan_for_confidence(risk, 0.95, QUICK).after
        assert_valid(risk.continuation.remainder, safer.rest)
        assert {t for t in safer.schedule.tasks if t.end < at} == {t for t in plan.tasks if t.end < at}


def test_a_stopped_search_does_not_blame_the_fleet():
    cancel = threading.Event()
    cancel.set()
    risk = assess_risk(tee(), tee_schedule(), Uncertainty(replays=500))
    assert (
        "the search was stopped" in safer_report(plan_for_confidence(risk, 0.9, QUICK, Runner(cancel=cancel))).notes[0]
    )
