"""`mineplanner risk`: the chance of meeting each date when rates vary."""

import argparse
from functools import partial
from pathlib import Path

from mineplanner.cli import flags
from mineplanner.cli.console import Status
from mineplanner.cli.overwriting import require_distinct, require_no_project, require_not_inputs
from mineplanner.cli.search_options import (
    add_search_arguments,
    announce_compile,
    project_to_search,
    search_options,
)
from mineplanner.cli.study_common import (
    add_study_output_argument,
    check_study_outputs,
    load_followed_plan,
    print_study,
    study_runner,
    write_study_files,
)
from mineplanner.files.exporting import check_export, export
from mineplanner.model.project import Project
from mineplanner.studies.uncertainty import DEFAULT_CONFIDENCE, MAX_REPLAYS, Uncertainty, require_confidence

DEFAULTS = Uncertainty()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_project_argument(parser)
    parser.add_argument("schedule", metavar="SCHEDULE", type=Path, help="a schedule of it, as .json")
    add_study_output_argument(parser, "-o", "--output")
    spread = f"how far rates vary, 0.2 being ±20%%, for one type or all; may be repeated (default: {DEFAULTS.spread})"
    parser.add_argument("--spread", metavar="[TYPE=]SHARE", type=_spread, action="append", default=[], help=spread)
    jobs = "how far the pace of jobs varies, as for --spread (default: 0)"
    parser.add_argument("--job-spread", metavar="SHARE", type=flags.share, default=DEFAULTS.jobs, help=jobs)
    common = f"the part of the spread that is drawn once for a whole replay (default: {DEFAULTS.common})"
    parser.add_argument("--common", metavar="SHARE", type=flags.share, default=DEFAULTS.common, help=common)
    replays = f"how often the plan is replayed (default: {DEFAULTS.replays})"
    count = flags.number_within(int, 1, MAX_REPLAYS, "a whole number")
    parser.add_argument("--replays", metavar="N", type=count, default=DEFAULTS.replays, help=replays)
    confidence = "plan anew, with the margins that give this chance of meeting every date"
    parser.add_argument("--confidence", metavar="SHARE", type=flags.share, help=confidence)
    plan = f"a file for the plan with margins, as for solve; implies --confidence {DEFAULT_CONFIDENCE}; may be repeated"
    parser.add_argument("--safer-plan", metavar="FILE", type=Path, action="append", default=[], help=plan)
    limits = "These limits are for planning with margins, over all its rounds. The replays use the seed too."
    add_search_arguments(parser, limits)


def run(args: argparse.Namespace) -> int:
    from mineplanner.studies.risk_report import risk_report, safer_report  # numpy would slow --help
    from mineplanner.studies.risk_study import assess_risk
    from mineplanner.studies.safer_plan import plan_for_confidence

    check_study_outputs(args.reports, args.project, args.schedule)
    require_distinct(args.reports, args.safer_plan)
    project = project_to_search(args)
    schedule, confidence = load_followed_plan(project, args.schedule), _confidence(project, args)
    announce_compile()
    with study_runner("replaying", args.project) as runner:
        risk = assess_risk(project, schedule, _uncertainty(args), runner)
    findings, schedule, is_sure_enough = risk_report(risk), risk.schedule, True
    if confidence:
        with study_runner("planning with margins", args.project) as runner:
            safer = plan_for_confidence(risk, confidence, search_options(args), runner)
        findings, schedule, is_sure_enough = safer_report(safer), safer.after.schedule, safer.is_reached
    write_study_files(
        findings, args.reports, *(partial(export, risk.project, schedule, path) for path in args.safer_plan)
    )
    print_study(findings, (*args.reports, *args.safer_plan))
    return Status.DONE if schedule.admissible and is_sure_enough else Status.LATE


def _confidence(project: Project, args: argparse.Namespace) -> float | None:
    """Return the confidence to plan for, or None. Raises `InputError` if the safer plan could not be written."""
    if args.confidence is None and not args.safer_plan:
        return None
    confidence: float = DEFAULT_CONFIDENCE if args.confidence is None else args.confidence
    require_confidence(confidence)
    require_not_inputs(args.safer_plan, args.project, args.schedule)
    for path in args.safer_plan:
        check_export(project, path)
        require_no_project(path)
    return confidence


def _uncertainty(args: argparse.Namespace) -> Uncertainty:
    spreads = dict(args.spread)
    spread = spreads.pop("", DEFAULTS.spread)
    return Uncertainty(
        spread=spread,
        spread_by_type=spreads,
        jobs=args.job_spread,
        common=args.common,
        replays=args.replays,
        seed=args.seed,
    )


def _spread(text: str) -> tuple[str, float]:
    name, _, share = text.rpartition("=")
    return name.strip(), flags.share(share)
