"""The learning loop: trajectory after trajectory, each recorded and learned from."""

from typing import NamedTuple

from mineplanner.search.jit import inlined, kernel
from mineplanner.search.kernels.coefficients import (
    AVOID_TRANSPORT,
    DUE_SAFETY,
    KEEP_BUSY,
    OPEN_FACES,
    PREFER_CHEAP,
    WORKLOAD_RESERVE,
)
from mineplanner.search.kernels.learner import Learner, Outcome, cost_to_beat, learn_from, step_from_base
from mineplanner.search.kernels.mine import TOLERANCE, Mine
from mineplanner.search.kernels.preferences import days_with_no_spare_face, least_margin
from mineplanner.search.kernels.records import NEVER, NONE, Array, Table
from mineplanner.search.kernels.sequence import copy_rows
from mineplanner.search.kernels.state import Process
from mineplanner.search.kernels.trajectory import run_trajectory
from mineplanner.search.kernels.workings import Step


class Log(NamedTuple):
    """An outcome and a criterion for each trajectory of a batch, and the best one's steps."""

    outcomes: Table[Outcome]
    criteria: Array
    best_steps: Table[Step]
    no_explanation: Array


@kernel
def learn(
    mine_box: Table[Mine], process_box: Table[Process], learner: Learner, log: Log, prices: Array, tolerance: float
) -> None:
    """Run a trajectory for each row of the log. `prices` are the preferences', in the order of the weights."""
    mine, process = mine_box[0], process_box[0]
    if learner.memory[0].needs_trial:
        step_from_base(learner)
    is_priced = False
    for price in prices:
        is_priced |= price > 0
    for row in range(len(log.outcomes)):
        to_beat = cost_to_beat(learner, tolerance) if learner.memory[0].base_late == 0 and not is_priced else NEVER
        if learner.memory[0].seeks_dates_only:
            process.max_days_late = max(0.0, learner.memory[0].best_late - TOLERANCE)
        run_trajectory(mine_box, process_box, learner.trial, to_beat, NONE, log.no_explanation)
        outcome = log.outcomes[row]
        outcome.driving, outcome.transport, outcome.idle = process.driving, process.transport, process.idle
        outcome.late_cost, outcome.days_late = process.late_cost, process.days_late
        outcome.dates_missed, outcome.abandoned = process.dates_missed, process.abandoned
        outcome.objective = process.driving + process.transport + process.idle + process.late_cost
        if is_priced and process.work_left == 0:
            outcome.objective += _charge(mine, process, prices)
        copy_rows(learner.trial, log.criteria[row], 0, len(learner.trial))
        for place in range(mine.date_count):
            date = process.dates[place]
            learner.trial_spare[date.number] = mine.work[date.work].due - process.workings.finished[date.work]
        learn_from(learner, outcome, tolerance)
        if outcome.is_best:
            copy_rows(process.steps, log.best_steps, 0, process.step_count)
            for position in range(process.step_count, mine.work_to_do):
                log.best_steps[position].work = NONE


@inlined
def _charge(mine: Mine, process: Process, prices: Array) -> float:
    steps, untried, metres, margins = process.steps, (NONE, NONE), 0.0, 0.0
    for position in range(process.step_count):
        step, due = steps[position], mine.work[steps[position].work].due
        metres, margins = metres + step.metres, margins + (due - step.end if due < NEVER else 0.0)
    charge: float = (
        prices[KEEP_BUSY] * process.idle
        + prices[AVOID_TRANSPORT] * metres
        + prices[PREFER_CHEAP] * process.driving
        + prices[OPEN_FACES] * days_with_no_spare_face(mine, steps, steps, untried, process.keys)
        - prices[DUE_SAFETY] * least_margin(mine, steps, steps, untried)
        - prices[WORKLOAD_RESERVE] * margins / max(1, mine.date_count)
    )
    return charge
