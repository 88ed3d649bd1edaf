import datetime as dt
import subprocess
import sys

import pytest
from msgspec.structs import replace

from mineplanner.model.figures import days_late
from mineplanner.model.fleet import Downtime
from mineplanner.model.jobs import Job, Resource
from mineplanner.search.diagnosis import proved_impossible
from mineplanner.search.diagnosis.proofs import find_proofs
from tests.exhaustive import all_schedules, dated_variants, tiny_project
from tests.mines import ROOT, instance, tee, with_heading
from tests.search.small_mines import FAST, SLOW, mine, way


def proof_texts(project):
    problems = proved_impossible(project)
    assert {problem.severity for problem in problems} <= {"impossible"}
    return [str(problem) for problem in problems]


def test_every_schedule_misses_a_date_of_every_proof():
    late_projects = proved = groups = 0
    for seed in range(100, 140):
        schedules = list(all_schedules(tiny := tiny_project(seed, format_2=seed % 4 > 1)))
        for project in dated_variants(tiny, schedules, seed):
            missed, proofs = [days_late(project, each).keys() for each in schedules], find_proofs(project)
            for proof in proofs:
                assert all(late & set(proof.due_work) for late in missed), (seed, proof)
            late_projects += all(missed)
            proved += bool(proofs)
            groups += any(len(proof.due_work) > 1 for proof in proofs)
    assert groups > 20
    assert proved > late_projects / 2


def test_a_job_is_late_through_lags_and_downtime():
    project = mine([way("SA")], FAST, jobs=(Job("Stope", 5.0, after=("SA",), lags={"SA": 3}, due=19.0),))
    assert proof_texts(project) == []
    project = replace(project, machines=(replace(project.machines[0], downtime=(Downtime(4, 6),)),))
    assert proof_texts(project) == [
        "job 'Stope': cannot be finished by day 19: its earliest finish is day 20, 1 working day later, "
        "even if all that must come first is done as early as it can be"
    ]
    assert proof_texts(replace(project, jobs=(replace(project.jobs[0], late_cost=1.0),))) == []


def test_a_group_names_the_resource_that_is_too_scarce():
    headings = [way(ends, due=15, uses={"hoist": 1000}) for ends in ("SA", "SB")]
    assert proof_texts(mine(headings, FAST, FAST, resources=(Resource("hoist", "t", 120, per_day=True),))) == [
        "heading 'SB': cannot be on time together with 'SA': by day 15 they need at least 2,000 t of 'hoist', "
        "counting what must come first, but its capacity gives at most 1,800 t"
    ]


def test_machines_are_of_no_use_where_there_is_no_face_that_leads_to_a_date():
    early = [way(ends, 50, due=10) for ends in ("SA", "SB", "SC", "SD")]
    assert proof_texts(mine([*early, way("SE"), way("EF", due=22), way("SG"), way("GE")], FAST, FAST)) == [
        "heading 'EF': cannot be on time together with 'SD', 'SC', 'SB', 'SA': by day 22 they need at least 400 m of "
        "driving, counting what must come first, but the fleet can drive at most 320 m of that, as each way has one "
        "face at a time"
    ]


def test_one_date_names_the_earliest_finish():
    assert proof_texts(mine([way("SA", due=5)], FAST)) == [
        "heading 'SA': cannot be finished by day 5: its earliest finish is day 10, 5 working days later, "
        "even with the fastest machine"
    ]
    assert proof_texts(mine([way("SA", due=10)], FAST)) == []


def test_one_date_is_told_by_the_calendar_with_what_holds_it_up():
    project = with_heading(
        with_heading(tee(), "Main", not_before=dt.date(2026, 1, 12)), "East", due=dt.date(2026, 2, 8)
    )
    assert proof_texts(project) == [
        "heading 'East': cannot be finished by 8 Feb 2026: its earliest finish is 13 Feb 2026, 5 working days later, "
        "even with the fastest machine on it and on all that must come first; 'Main' may not start before 12 Jan 2026"
    ]


def test_a_group_names_the_metres_and_the_capacity():
    project = mine([way("SA"), way("SA2"), way("AB", due=25), way("AC", due=25), way("AD", due=90)], FAST)
    assert proof_texts(project) == [
        "heading 'AC': cannot be on time together with 'AB': by day 25 they need at least 300 m of driving, "
        "counting what must come first, but the fleet can drive at most 250 m"
    ]


def test_the_other_work_of_a_group_is_given_with_its_name():
    [text] = proof_texts(mine([way("SA", due=15, name="Face 1"), way("SB", due=15)], FAST))
    assert text.startswith("heading 'SB': cannot be on time together with 'SA' (Face 1): by day 15")


def test_a_group_that_only_one_machine_may_drive():
    project = mine([way("SA", due=15, machine="M1"), way("SB", due=15, machine="M1"), way("SC", due=12)], FAST, FAST)
    assert proof_texts(project) == [
        "heading 'SB': cannot be on time together with 'SA': by day 15 they need at least 200 m of driving, "
        "counting what must come first, but 'M1', with no other allowed there, can drive at most 150 m"
    ]


def test_a_group_that_may_not_start_early():
    [text] = proof_texts(mine([way("SA", not_before=50, due=65), way("SB", not_before=50, due=65), way("SC")], FAST))
    assert "from day 51 to day 65 they need at least 200 m" in text
    assert text.endswith("at most 150 m")


@pytest.mark.parametrize(
    "project",
    [
        mine([way("SA", due=1)]),
        mine([way("AB", due=1)], FAST),
        mine([way("SA", due=1, after=("SB",)), way("SB", after=("SA",))], SLOW),
        replace(mine([way("SA", due=1, machine_types=("slow",))], FAST), machine_types=(FAST, SLOW)),
    ],
    ids=["no machine", "no access", "a cycle", "no allowed machine"],
)
def test_a_half_drawn_project_has_no_proofs(project):
    assert proof_texts(project) == []


@pytest.mark.parametrize("name", ["mesh-120-dear", "levels-201-busy", "longwall-502-dear"])
def test_mines_with_a_known_on_time_plan_have_no_proofs(name):
    assert proof_texts(instance(name)) == []


def test_proofs_do_not_load_the_solver():
    script = (
        "import sys; from mineplanner.search.diagnosis import proved_impossible;"
        "from tests.search.small_mines import *; assert proved_impossible(mine([way('SA', due=5)], FAST));"
        "assert not {'highspy', 'networkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
