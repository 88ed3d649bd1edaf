"""Plausibility checks of an imported project, and the import's warnings, which stay until fixed or dismissed.

Only an import makes these checks. A project that was built by hand is taken to be as its author meant it.
"""

import math
from collections.abc import Callable, Iterable
from statistics import median

from msgspec.structs import replace

from mineplanner.model.network import factor_for
from mineplanner.model.problems import Item, Problem, listed, quoted
from mineplanner.model.project import ImportDoubt, Project, Provenance
from mineplanner.model.wording import counted, date_text, metres, number

MIN_MINE_SIZE = 110.0
MAX_MINE_SIZE = 60_000.0
MAX_RATE = 80.0
MIN_RATE = 0.1
MIN_PRICE = 20.0
MAX_YEARS = 30
# How many times as long as drawn the typed lengths are, for each mix-up of units.
UNIT_MIX_UPS = {
    1 / 0.3048: "the lengths are probably in feet",
    0.3048: "the coordinates are probably in feet",
    1000: "the lengths are probably in millimetres, or the coordinates in kilometres",
    0.001: "the lengths are probably in kilometres, or the coordinates in millimetres",
}


def find_doubts(project: Project) -> list[ImportDoubt]:
    """Return what is implausible in the project, each with its likely cause."""
    return [ImportDoubt(kind, text) for kind, check in _CHECKS.items() if (text := check(project))]


def with_warnings(project: Project, warnings: Iterable[ImportDoubt]) -> Project:
    """Return the project with these warnings added, and without the earlier ones that have been fixed."""
    provenance = project.provenance or Provenance()
    kept = (*(warning for warning, _ in _standing(project)), *warnings)
    return _with_provenance(project, replace(provenance, warnings=tuple(dict.fromkeys(kept))))


def standing_warnings(project: Project) -> list[Problem]:
    """Return the warnings of the project's import that are neither fixed nor dismissed."""
    return [*(problem for _, problem in _standing(project)), *_access_warning(project)]


def dismissed(project: Project, problem: Problem) -> Project:
    """Return the project without one of its standing warnings. Dismissing the one on guessed accesses confirms them."""
    provenance = project.provenance or Provenance()
    if is_about_accesses(project, problem):
        return _with_provenance(project, replace(provenance, guessed_accesses=()))
    others = tuple(warning for warning, its_problem in _standing(project) if its_problem != problem)
    return _with_provenance(project, replace(provenance, warnings=others))


def is_about_accesses(project: Project, problem: Problem) -> bool:
    return problem in _access_warning(project)


def _with_provenance(project: Project, provenance: Provenance) -> Project:
    """Return the project with this provenance. An empty one is dropped, so that the file can stay in version 1."""
    return replace(project, provenance=None if provenance == Provenance() else provenance)


def _standing(project: Project) -> list[tuple[ImportDoubt, Problem]]:
    """Return each warning that still applies, with its problem. Checks are made again, so the figures are current."""
    warnings = project.provenance.warnings if project.provenance else ()
    texts = ((each, _CHECKS[each.kind](project) if each.kind in _CHECKS else each.text) for each in warnings)
    return [(warning, Problem(text, None, "warning")) for warning, text in texts if text]


def _access_warning(project: Project) -> list[Problem]:
    guessed = project.provenance.guessed_accesses if project.provenance else ()
    names = [name for name in guessed if name in project.crossing_by_id and project.crossing_by_id[name].access]
    if len(names) == 1:
        cause = "is only guessed to be an access; confirm it, or mark the real shaft or portal"
        return [Problem(cause, Item("crossing", names[0]), "warning")]
    cause = f"{len(names):,} accesses are only guessed ({listed(names)}); confirm them, or mark the real ones"
    return [Problem(cause, None, "warning")] if names else []


def _check_size(project: Project) -> str:
    if not project.headings:
        return ""
    axes = zip(*(point for heading in project.headings for point in project.line(heading)), strict=True)
    east, north, up = (max(values) - min(values) for values in axes)
    if 0 < max(east, north) < 1 < up and len(project.headings) > 1:
        return f"the mine is only {metres(max(east, north))} across in plan; x and y are probably degrees"
    across = max(east, north, up, *project.lengths.values())
    if across > MAX_MINE_SIZE:
        cause = "its unit is probably smaller, such as millimetres, or a stray point lies far from the rest"
        return f"the mine is {number(across / 1000)} km across; {cause}"
    if across <= MIN_MINE_SIZE and (len(project.headings) > 1 or across < 100):
        cause = (
            "it is probably in degrees or kilometres" if across < 5 else "the file's unit is probably not the right one"
        )
        return f"the mine is only {metres(across)} across; {cause}"
    return ""


def _check_lengths(project: Project) -> str:
    ratios = [each.length / drawn for each in project.headings if each.length and (drawn := project.drawn_length(each))]
    for factor, cause in UNIT_MIX_UPS.items():
        if 2 * sum(math.isclose(ratio, factor, rel_tol=0.05) for ratio in ratios) > max(len(ratios), 2):
            return f"the lengths given are {number(median(ratios), 2)} times those between the crossings; {cause}"
    return ""


def _check_rates(project: Project) -> str:
    for kind in project.machine_types:
        factors = [factor_for(each.rate_factor, kind.id) for each in project.to_drive] or [1.0]
        rate = kind.drive_rate * (median(factors) if MIN_RATE <= kind.drive_rate <= MAX_RATE else 1)
        if rate > MAX_RATE:
            cause = "for a week or a month" if kind.drive_rate > MAX_RATE else "raised by factors in per cent"
        elif rate < MIN_RATE:
            cause = "for an hour, or in kilometres"
        else:
            continue
        return f"no machine drives {number(rate, 2)} m a day, as {quoted(kind.id)} does; its rate is probably {cause}"
    return ""


def _check_costs(project: Project) -> str:
    cheap = next((kind for kind in project.machine_types if 0 < kind.drive_cost < MIN_PRICE), None)
    if cheap is None:
        return ""
    return f"a metre costs only {number(cheap.drive_cost, 2)} with {quoted(cheap.id)}; that is probably in thousands"


def _check_duration(project: Project) -> str:
    """Warn of a plan of decades, going by lower bounds: the days of driving, the longest job and the latest start."""
    year = 52.18 * len(project.calendar.workdays) if project.calendar else 365.25
    days, cause = max(
        (
            _least_driving_days(project, MAX_YEARS * year),
            "the lengths are probably in too small a unit, or the fleet is too small or too slow",
        ),
        (max((job.days for job in project.jobs if not job.done), default=0), "a job's days are probably hours"),
        (
            max((project.release(each.not_before) for each in project.to_do), default=0),
            "the year of an earliest start, or of the calendar's start, is probably wrong",
        ),
    )
    years = days / year
    return f"any plan will take {counted(round(years), 'year')} or more; {cause}" if years > MAX_YEARS else ""


def _least_driving_days(project: Project, too_many: float) -> float:
    """Return a lower bound on the days of driving: of the whole fleet, or along the way to the farthest face.

    The way is slow to measure, so that is done only if it can decide whether the days are `too_many`.
    """
    kinds = [project.type_of(machine.id) for machine in project.machines]
    if not kinds:
        return 0.0
    types = {kind.id: kind for kind in kinds}.values()
    days = {h.id: min(kind.days_for(h, project.lengths[h.id]) for kind in types) for h in project.to_drive}
    pace = sum(max(each.drive_rate, each.sharing.faces * each.sharing.rate if each.sharing else 0) for each in kinds)
    total, fastest = sum(days.values()), max(kind.drive_rate for kind in types)
    fleet_days = total * fastest / pace
    if total <= too_many or fleet_days > too_many or not project.open_at_start:
        return fleet_days
    import networkx as nx  # slow to import, and few mines get here

    graph = nx.MultiGraph((h.source, h.target, {"weight": days.get(h.id, 0.0)}) for h in project.headings)
    graph.add_nodes_from(project.open_at_start)
    return float(max(fleet_days, *nx.multi_source_dijkstra_path_length(graph, project.open_at_start).values()))


def _check_dates(project: Project) -> str:
    times = project.due_times.values()
    if not times or max(times) > 1:
        return ""
    subject = "the only due date falls" if len(times) == 1 else f"all {len(times):,} due dates fall"
    if project.calendar and not all(
        isinstance(project.work_by_id[name].due, int | float) for name in project.due_times
    ):
        cause = f"the calendar's start, {date_text(project.calendar.start)}, is probably too late, or their year wrong"
    else:
        cause = "the column probably holds something else, or formulas with no result"
    return f"{subject} on the first day or before it; {cause}"


_CHECKS: dict[str, Callable[[Project], str]] = {
    "size": _check_size,
    "lengths": _check_lengths,
    "rates": _check_rates,
    "costs": _check_costs,
    "duration": _check_duration,
    "dates": _check_dates,
}
