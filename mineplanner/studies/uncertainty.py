"""The settings of a risk study. They have a module of their own so that `--help` need not load numpy."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mineplanner.model.problems import InputError, Item, Problem, no_such
from mineplanner.model.project import Project
from mineplanner.model.wording import counted, number

DEFAULT_CONFIDENCE = 0.9
MAX_SPREAD = 0.9
MAX_REPLAYS = 1_000_000


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """Each heading's rate is multiplied by 1 + spread × (common × U + (1 − common) × V).

    U and V are uniform from −1 to 1. U is drawn once for a whole replay, and V anew for each heading.
    A job's pace varies in the same way, with the spread `jobs`.
    """

    spread: float = 0.2
    spread_by_type: Mapping[str, float] = field(default_factory=dict)
    jobs: float = 0.0
    common: float = 0.5
    replays: int = 10_000
    seed: int = 0

    def spread_of(self, type_id: str) -> float:
        return self.spread_by_type.get(type_id, self.spread)

    def require_valid(self, project: Project) -> None:
        """Raise `InputError` for a setting that is out of range, or that names an unknown machine type."""
        problems = [
            Problem(no_such("machine type", name, project.type_by_id))
            for name in self.spread_by_type
            if name not in project.type_by_id
        ]
        spreads: list[tuple[Item | None, float]] = [(None, self.spread), (None, self.jobs)]
        spreads += [(Item("machine type", name), spread) for name, spread in self.spread_by_type.items()]
        problems += [
            Problem(f"the spread must be from 0 to {MAX_SPREAD} (0.2 is ±20%), not {spread:g}", item)
            for item, spread in spreads
            if not 0 <= spread <= MAX_SPREAD
        ]
        if not 0 <= self.common <= 1:
            problems.append(Problem(f"the common share must be from 0 to 1, not {self.common:g}"))
        if not 1 <= self.replays <= MAX_REPLAYS:
            problems.append(Problem(f"the number of replays must be from 1 to {MAX_REPLAYS:,}, not {self.replays:,}"))
        if problems:
            raise InputError(problems)

    def describe(self, project: Project) -> str:
        """Return the settings as a sentence."""
        spreads = {kind.id: f"±{number(100 * self.spread_of(kind.id))}%" for kind in project.machine_types}
        if project.jobs:
            spreads["jobs"] = f"±{number(100 * self.jobs)}%"
        if len(set(spreads.values())) == 1:
            by_type = next(iter(spreads.values()))
        else:
            by_type = ", ".join(f"{spread} ({name})" for name, spread in spreads.items())
        return (
            f"The plan was replayed {counted(self.replays, 'time')} with rates within {by_type}; "
            f"{number(100 * self.common)}% of that spread is common to all {'work' if project.jobs else 'headings'}."
        )


def require_confidence(confidence: float) -> None:
    if not 0 < confidence < 1:
        raise InputError(f"the confidence must be above 0 and below 1 (0.9 is 90%), not {confidence:g}")
