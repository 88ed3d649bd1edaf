"""A move for mines whose end is set by chains of `after`: critical work goes where the floats say there is room.

The estimate of a place, from the earliest and latest times around it, is that of Mastrolilli and Gambardella's search
for flexible job shops.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.chains import latest_finish, pass_back, reset_latest
from mineplanner.search.kernels.editing import edit
from mineplanner.search.kernels.mine import TOLERANCE, Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.rng import below, uniform
from mineplanner.search.kernels.rules import may_drive, work_days
from mineplanner.search.kernels.sequence import Sequence

MAX_DRAWS = 30
# Estimates are blurred by up to this many typical days, or the search would go round in circles.
BLUR = 0.7
# What a day more of a machine's work weighs against a day of overrun.
THRIFT = 0.5
# How many places past its first follower a step may go, which then has to wait for it.
PAST_FOLLOWERS = 3


@routine
def relieve_critical_step(mine: Mine, sequence: Sequence) -> None:
    """Edit a step with no float into the place, on any machine, where it would overrun least."""
    steps, rng = sequence.steps, sequence.rng
    if not sequence.has_floats:
        _find_floats(mine, sequence)
    for _ in range(MAX_DRAWS):
        position = sequence.first + below(rng, sequence.end - sequence.first)
        if sequence.latest_departures[position] <= steps[position].start + TOLERANCE:
            break
    step, work = steps[position], mine.work[steps[position].work]
    ready, first = max(work.release, step.face_open), sequence.first
    for row in range(work.first_predecessor, work.end_predecessor):
        earlier = sequence.work[mine.related[row]].position
        ready, first = max(ready, steps[earlier].end + mine.lags[row]), max(first, earlier + 1)
    end = sequence.count
    for row in range(work.first_follower, work.end_follower):
        end = min(end, sequence.work[mine.related[row]].position)
    deadline = min(sequence.floats.finish[step.work], work.due, sequence.makespan)
    blur, best, least = BLUR * mine.typical_days * uniform(rng), (NONE, NONE), NEVER
    for machine in range(mine.machine_count):
        sequence.fleet[machine].last_place = NONE
    for place in range(sequence.count + mine.machine_count):
        # Past the list's end stands a place behind each machine's last step.
        machine = steps[place].machine if place < sequence.count else place - sequence.count
        if place == position or machine == mine.machine_count:
            continue
        before, sequence.fleet[machine].last_place = sequence.fleet[machine].last_place, place
        is_own_place = machine == step.machine and before < position < place
        if (
            place >= first
            and before < end + PAST_FOLLOWERS
            and not is_own_place
            and may_drive(mine, machine, step.work)
        ):
            start = max(ready, steps[before].end if before != NONE else mine.machines[machine].arrives)
            days = work_days(mine, mine.machines[machine], step.work, False)
            needed_from = sequence.latest_departures[place] if place < sequence.count else NEVER
            overrun = start + days - min(deadline, needed_from) + THRIFT * days + blur * uniform(rng)
            if overrun < least:
                best, least = (machine, max(before + 1, first)), overrun
    if best[0] != NONE:
        edit(mine, sequence, position, best[1] - 0.5, best[0], step.entry)


@inlined
def _find_floats(mine: Mine, sequence: Sequence) -> None:
    steps, sequence.makespan, sequence.has_floats = sequence.steps, 0.0, True
    for position in range(sequence.count):
        sequence.makespan = max(sequence.makespan, steps[position].end)
    reset_latest(mine, sequence.floats)
    for position in range(sequence.count - 1, sequence.first - 1, -1):
        step = steps[position]
        end = min(sequence.makespan, latest_finish(mine, sequence.floats, step))
        sequence.latest_departures[position] = pass_back(
            mine, sequence, sequence.floats, step, end - (step.end - step.start)
        )
    sequence.effort += sequence.count - sequence.first
