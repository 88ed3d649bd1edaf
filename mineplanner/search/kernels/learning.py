"""The learning loop: trajectory after trajectory, each recorded and learned from."""

from typing import NamedTuple

from mineplanner.search.jit import kernel
from mineplanner.search.kernels.basics import copy_rows
from mineplanner.search.kernels.learner import Learner, cost_to_beat, learn_from, step_from_base
from mineplanner.search.kernels.tables import NEVER, NONE, Box, Table
from mineplanner.search.kernels.trajectory import run_trajectory


class Log(NamedTuple):
    """A record and a criterion for each trajectory of a batch, and the best plan so far."""

    records: Table
    criteria: Table
    best_plan: Table
    no_explanation: Table


@kernel
def learn(mine_box: Box, process_box: Box, learner: Learner, log: Log, count: int, tolerance: float) -> None:
    mine, process = mine_box[0], process_box[0]
    if learner.memory[0].needs_trial:
        step_from_base(learner)
    for row in range(count):
        to_beat = cost_to_beat(learner, tolerance) if learner.memory[0].base_late == 0 else NEVER
        run_trajectory(mine_box, process_box, learner.trial, to_beat, NONE, log.no_explanation)
        record = log.records[row]
        record.driving, record.transport, record.idle = process.driving, process.transport, process.idle
        record.days_late, record.dates_missed, record.abandoned = (
            process.days_late,
            process.dates_missed,
            process.abandoned,
        )
        copy_rows(learner.trial, log.criteria[row], 0, len(learner.trial))
        for place in range(mine.date_count):
            date = process.dates[place]
            learner.trial_spare[date.number] = mine.headings[date.heading].due - process.workings.finished[date.heading]
        learn_from(learner, log.records[row:], tolerance)
        if record.is_best:
            copy_rows(process.plan, log.best_plan, 0, mine.heading_count)
