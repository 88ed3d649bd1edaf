"""Replanning, the fleet study and the risk study."""

import dataclasses
import threading
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from msgspec.structs import replace

from mineplanner._api.arguments import OnUpdate, Update, checked, notify, validated_schedule
from mineplanner._api.planning import SearchKeywords, prepare_search
from mineplanner._api.reporting import Rows, rows_of
from mineplanner.files.decoding import decode, plain_data
from mineplanner.files.storage import StrPath
from mineplanner.model.problems import InputError
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project, with_saved_plan
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import require_valid_progress, with_later_status_date
from mineplanner.model.values import Money
from mineplanner.studies import fleet_study, replan_study
from mineplanner.studies.fleet_report import fleet_report
from mineplanner.studies.replan_report import replan_report
from mineplanner.studies.runner import Runner
from mineplanner.studies.starting_plan import last_saved_plan
from mineplanner.studies.study_report import StudyReport, listing_table, report_figure, write_report
from mineplanner.studies.uncertainty import Uncertainty, require_confidence

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEFAULTS = Uncertainty()


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Study:
    """What a study found. `schedule` is the plan that it ends with, and `project` the project of that plan."""

    project: Project
    schedule: Schedule | None
    _report: StudyReport

    def __repr__(self) -> str:
        return f"<{self._report.title}: {self._report.headline}>"

    @property
    def summary(self) -> str:
        """The findings in a few sentences, a line for each."""
        return "\n".join((self._report.headline, *self._report.notes))

    @cached_property
    def tables(self) -> dict[str, Rows]:
        """The sheets of the study's workbook, by name, as rows that `pandas.DataFrame` takes."""
        return {each.name: rows_of(listing_table(self._report.project, each)) for each in self._report.listings}

    def plot(self) -> "Figure":
        """Return the study's chart as a matplotlib figure."""
        return report_figure(self._report)

    def export(self, path: StrPath) -> None:
        """Write the tables (.xlsx, .csv) or the chart (.pdf, .png, .svg), as the extension says."""
        write_report(self._report, path)


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class RiskStudy(Study):
    """What a risk study found. `chance` is that of meeting every due date with `schedule`."""

    schedule: Schedule
    chance: float


def replan(
    project: Project,
    plan: Schedule,
    progress: Progress | None = None,
    *,
    few_changes: bool = False,
    may_cost_more: bool = False,
    on_progress: OnUpdate | None = None,
    cancel: threading.Event | None = None,
    **search: Unpack[SearchKeywords],
) -> Study:
    """Keep what had started by the status date, and plan the rest anew. `progress` defaults to the project's.

    `few_changes` changes the old plan only where that pays well. `may_cost_more` allows a dearer plan that is less
    late. The other keywords are those of `optimise`.

    The study's schedule is the record followed by the new plan. Its project holds both that and the progress, so it can
    be saved, or replanned again later.
    """
    (project, options), plan = prepare_search(project, search), validated_schedule(plan)
    if not isinstance(progress := project.progress if progress is None else progress, Progress):
        raise InputError("a replan needs a status date; give it as Progress(at=…)")
    progress = decode(plain_data(progress), Progress, "the progress")
    require_valid_progress(project, progress)
    if plan.status is not None and project.deadline(progress.at) > plan.status:
        project = with_later_status_date(project, plan, progress.at)
        progress = replace(progress, machines=(project.progress or progress).machines | progress.machines)
    choices, runner = replan_study.ReplanOptions(few_changes, may_cost_more), _runner("replanning", on_progress, cancel)
    found = replan_study.replan(project, plan, progress, options, choices, runner)
    project = with_saved_plan(found.project, found.title, found.schedule)
    return Study(project=project, schedule=found.schedule, _report=replan_report(found))


def compare_fleets(
    project: Project,
    vary: Mapping[str, tuple[int, int]],
    *,
    bring_in: Mapping[str, float] | None = None,
    on_progress: OnUpdate | None = None,
    cancel: threading.Event | None = None,
    **search: Unpack[SearchKeywords],
) -> Study:
    """Plan every mix of machines, to find the cheapest that is on time.

    By machine type, `vary` gives the fewest and the most machines, as in `{"jumbo": (1, 3)}`, and `bring_in` the cost
    of bringing one to the mine. The other keywords are those of `optimise`, and their limits are for each mix.

    The study's project has the cheapest fleet that is on time. If there is none, the study has no schedule.
    """
    project, options = prepare_search(project, search)
    vary = checked("vary", vary, dict[str, tuple[int, int]])
    prices = checked("bring_in", bring_in or {}, dict[str, Money])
    options = dataclasses.replace(options, start_from=last_saved_plan(project))
    runner = _runner("planning each mix", on_progress, cancel)
    found = fleet_study.compare_fleets(project, vary, options, runner, prices)
    findings, best = fleet_report(found), found.cheapest
    if best and best.schedule:
        project = with_saved_plan(fleet_study.with_mix(found.project, best.counts), findings.title, best.schedule)
    return Study(project=project, schedule=best.schedule if best else None, _report=findings)


def assess_risk(
    project: Project,
    plan: Schedule,
    *,
    spread: float = _DEFAULTS.spread,
    spread_by_type: Mapping[str, float] | None = None,
    job_spread: float = _DEFAULTS.jobs,
    common: float = _DEFAULTS.common,
    replays: int = _DEFAULTS.replays,
    confidence: float | None = None,
    on_progress: OnUpdate | None = None,
    cancel: threading.Event | None = None,
    **search: Unpack[SearchKeywords],
) -> RiskStudy:
    """Replay the plan many times with rates that vary, to find the chance of meeting each date.

    A `spread` of 0.2 varies the drive rates by ±20%; `spread_by_type` overrides it by machine type, and `job_spread` is
    for jobs. `common` is the share of the spread that is drawn once for a whole replay. Setting `cancel` during the
    replays raises `CancelledError`.

    With a `confidence`, it then searches for a plan with that chance of meeting every date, using the keywords of
    `optimise`. The study is then of that plan.
    """
    from mineplanner.studies import risk_study  # these load numpy
    from mineplanner.studies.risk_report import risk_report, safer_report
    from mineplanner.studies.safer_plan import plan_for_confidence

    project, options = prepare_search(project, search)
    uncertainty = Uncertainty(
        spread=checked("spread", spread, float),
        spread_by_type=checked("spread_by_type", spread_by_type or {}, dict[str, float]),
        jobs=checked("job_spread", job_spread, float),
        common=checked("common", common, float),
        replays=checked("replays", replays, int),
        seed=options.seed,
    )
    if confidence is not None:
        require_confidence(confidence := checked("confidence", confidence, float))
    risk = risk_study.assess_risk(
        project, validated_schedule(plan), uncertainty, _runner("replaying", on_progress, cancel)
    )
    if confidence is None:
        findings = risk_report(risk)
    else:
        runner = _runner("planning with margins", on_progress, cancel)
        safer = plan_for_confidence(risk, confidence, options, runner)
        risk, findings = safer.after, safer_report(safer)
    return RiskStudy(project=project, schedule=risk.schedule, chance=risk.chance_of_all, _report=findings)


def _runner(stage: str, on_progress: OnUpdate | None, cancel: threading.Event | None) -> Runner:
    return Runner(lambda fraction: notify(on_progress, Update(stage, fraction)), cancel or threading.Event())
