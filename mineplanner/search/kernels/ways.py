"""The quickest way from the open mine to each due heading.

Dates are served earliest first, and a later one branches off the ways already planned, so the ways form a forest and
each search is short. Only where that would be too slow does it overtake them. They are planned again when other work
has changed the mine enough to matter.
"""

from mineplanner.search.jit import inlined, routine, spliced
from mineplanner.search.kernels.coefficients import CAUTION, DIRECTNESS, SHARING, margin_of, way_of
from mineplanner.search.kernels.deadlines import pass_deadlines_back
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.rng import fixed_noise
from mineplanner.search.kernels.routes import begin_search, is_shorter, reach, settle_nearest
from mineplanner.search.kernels.rules import days_late, may_enter, other_end
from mineplanner.search.kernels.state import Option, Process

# A learned way is the shortest one after each heading's time is changed by up to this share.
WAY_NOISE = 0.6
# In choosing a way, what a day past the aim and a day past the due date weigh against a day of driving.
TIGHT_WAY, LATE_WAY = 4.0, 100.0
# Deadlines are renewed whenever this share of the mine has been driven, and ways once as much was driven off them.
# Cutting into a way counts for more.
STALE_SHARE = 0.04
CUT_IN_DRIFT = 4


@routine
def aim_at_dates(mine: Mine, process: Process) -> None:
    """Sort the dates by their due time less their margin."""
    dates = process.dates
    for row in range(mine.date_count):
        heading, number = dates[row].work, dates[row].number
        margin = process.coefficients[CAUTION] + process.coefficients[margin_of(number)]
        aim = mine.work[heading].due - margin * mine.typical_days
        slot = row
        while slot > 0 and (dates[slot - 1].aim, dates[slot - 1].number) > (aim, number):
            dates[slot] = dates[slot - 1]
            slot -= 1
        dates[slot].aim, dates[slot].work, dates[slot].number = aim, heading, number


@routine
def plan_ways(mine: Mine, process: Process) -> None:
    process.drift = 0
    for heading in range(mine.work_count):
        state = process.work[heading]
        state.date, state.is_pending = NONE, False
    for crossing in range(mine.crossing_count + 1):
        process.crossings[crossing].opener = NONE
        process.crossings[crossing].days_away = max(0.0, process.workings.opened[crossing] - process.now)
    for date in range(mine.date_count):
        target = process.dates[date].work
        process.pending[0], pending = target, 1
        while pending > 0:
            pending -= 1
            heading = process.pending[pending]
            if process.workings.finished[heading] == NEVER and process.work[heading].date == NONE:
                pending = _lay_way(mine, process, heading, date, pending)


@spliced
def follow_progress(mine: Mine, process: Process, option: Option) -> None:
    """Count a decision against the ways, and renew what it has left out of date."""
    process.decisions_since_deadlines += 1
    if process.work[option.heading].date == NONE:
        process.drift += 1 if process.crossings[option.exit].opener == NONE else CUT_IN_DRIFT
    stale = STALE_SHARE * mine.headings_to_drive
    if max(process.drift, process.decisions_since_deadlines) > stale:
        if process.drift > stale:
            plan_ways(mine, process)
        pass_deadlines_back(mine, process)


@inlined
def _lay_way(mine: Mine, process: Process, target: int, date: int, pending: int) -> int:
    """Record the way to the target, add its headings' predecessors to those pending, and return their number."""
    entry = _best_branch_point(mine, process, target, date)
    while entry != NONE:
        via = process.workings.dijkstra.labels[entry].via
        number = target if via == NONE else via
        heading, state = mine.work[number], process.work[number]
        state.date, state.entry = date, entry
        far_end, days_away = other_end(heading, entry), process.crossings[entry].days_away + heading.way_days
        if days_away < process.crossings[far_end].days_away:
            process.crossings[far_end].days_away, process.crossings[far_end].opener = days_away, number
        for row in range(heading.first_predecessor, heading.end_predecessor):
            if not process.work[mine.related[row]].is_pending:
                process.work[mine.related[row]].is_pending, process.pending[pending] = True, mine.related[row]
                pending += 1
        entry = NONE if via == NONE else far_end
    return pending


@inlined
def _best_branch_point(mine: Mine, process: Process, target: int, date: int) -> int:
    """Search back from the target, and return the open or planned crossing that is best to start from."""
    dijkstra, coefficients, goal = process.workings.dijkstra, process.coefficients, mine.work[target]
    seed = coefficients[way_of(process.dates[date].number)]
    begin_search(dijkstra)
    for entry in (goal.source, goal.target):
        if may_enter(goal, entry):
            reach(dijkstra, entry, NONE, 0.0, 0.0, 0.0)
    best, least = NONE, NEVER
    while True:
        crossing = settle_nearest(dijkstra)
        if crossing == NONE or dijkstra.labels[crossing].distance >= least:
            return best
        label, days_away = dijkstra.labels[crossing], process.crossings[crossing].days_away
        if days_away < NEVER:
            end = process.now + days_away + label.time + goal.fast_days
            lateness = TIGHT_WAY * max(0.0, end - process.dates[date].aim) + LATE_WAY * days_late(end, goal.due)
            score = label.distance + coefficients[DIRECTNESS] * days_away + lateness
            if score < least:
                best, least = crossing, score
            if lateness == 0 or days_away == 0:
                continue
        for row in range(mine.crossings[crossing].first_link, mine.crossings[crossing].end_link):
            link = mine.links[row]
            heading = mine.work[link.heading]
            if link.heading == target or _is_taken(process, link.heading):
                continue
            # A due heading has to be driven anyway, so a way through it costs less.
            share = 1.0 - coefficients[SHARING] if heading.due < NEVER else 1.0
            distance = label.distance + heading.way_days * share * (1.0 + WAY_NOISE * fixed_noise(seed, link.heading))
            if may_enter(heading, link.crossing) and is_shorter(dijkstra, link.crossing, distance):
                reach(dijkstra, link.crossing, link.heading, distance, label.time + heading.way_days, distance)


@inlined
def _is_taken(process: Process, heading: int) -> bool:
    """Return whether a machine or another way has taken the heading."""
    return process.workings.finished[heading] < NEVER or process.work[heading].date != NONE
