"""The result of a diagnosis, with the wording that the window and the terminal share."""

from typing import NamedTuple

from mineplanner.model.figures import days_late
from mineplanner.model.problems import Problem
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import is_past
from mineplanner.model.wording import cost_difference, counted, due_text, end_text, money
from mineplanner.search.diagnosis.proofs import Reason


class Remedy(NamedTuple):
    """A change that works: the changed project, and an on-time schedule of it. `title` is imperative: "Add …".

    `leaves_out` names any price of the change itself that the plan's cost does not include.
    """

    title: str
    project: Project
    schedule: Schedule
    leaves_out: str = ""


class Diagnosis(NamedTuple):
    """The findings about a late schedule.

    `limits` are those that hold it up. `is_exhausted` says that every plan was tried, and all of them are late.
    """

    project: Project
    schedule: Schedule
    proofs: tuple[Reason, ...]
    limits: tuple[Reason, ...] = ()
    remedies: tuple[Remedy, ...] = ()
    is_exhausted: bool = False

    @property
    def verdict(self) -> str:
        late = days_late(self.project, self.schedule)
        if late and all(is_past(self.schedule, self.schedule.work[name]) for name in late):
            return "Missed: these dates have passed. All that remains is on time."
        if self.proofs or self.is_exhausted:
            return "Impossible: it is proved that no plan meets all the due dates."
        if any(remedy.project is self.project for remedy in self.remedies):
            return "The dates can be met: a further search found a plan that is on time."
        return "Not found: the dates are not proved impossible, so a longer search may still meet them."

    @property
    def reasons(self) -> list[Reason]:
        """The proofs, then the limits that bind, then the missed dates that no proof explains, latest first."""
        explained = {name for proof in self.proofs for name in proof.due_work}
        late = sorted(days_late(self.project, self.schedule).items(), key=lambda entry: -entry[1])
        missed = (self._missed(name, days) for name, days in late if name not in explained)
        return [*self.proofs, *self.limits, *missed]

    def outcome(self, remedy: Remedy) -> str:
        """Return the words for a remedy's cost, compared with that of the late plan."""
        cost, currency = remedy.schedule.cost.total, self.project.currency
        difference = cost_difference(cost - self.schedule.cost.total, currency)
        caveat = f", without {remedy.leaves_out}" if remedy.leaves_out else ""
        dates = "on time" if remedy.schedule.admissible else "the rest on time"
        return f"{dates} for {money(cost, currency)} ({difference}{caveat})"

    def lines(self, max_reasons: int = 8) -> list[str]:
        """Return the whole diagnosis as lines for a terminal."""
        reasons = self.reasons
        lines = [self.verdict, *(f"  {reason.problem}" for reason in reasons[:max_reasons])]
        if len(reasons) > max_reasons:
            lines.append(f"  and {len(reasons) - max_reasons:,} more")
        if self.remedies:
            lines += ["Tried, and each works:", *(f"  {each.title}: {self.outcome(each)}" for each in self.remedies)]
        return lines

    def _missed(self, name: str, days: float) -> Reason:
        due, end = due_text(self.project, name), end_text(self.project, self.schedule.work[name].end)
        cause = f"is {counted(days, 'working day')} late in this plan: due {due}, finished {end}"
        return Reason((name,), Problem(cause, self.project.item_of(name), "warning"))
