"""The risk study's dialog."""

from typing import Annotated

from msgspec import Meta
from PySide6.QtWidgets import QFormLayout

from mineplanner.gui.studies.dialog import StudyDialog, align_labels
from mineplanner.gui.widgets.fields import NumberField
from mineplanner.gui.widgets.labels import Note, title_label
from mineplanner.model.schedule import Task
from mineplanner.model.wording import number
from mineplanner.studies.risk_report import risk_report, safer_report
from mineplanner.studies.risk_study import Risk, assess_risk
from mineplanner.studies.safer_plan import SaferPlan, plan_for_confidence
from mineplanner.studies.uncertainty import DEFAULT_CONFIDENCE, MAX_REPLAYS, MAX_SPREAD, Uncertainty

Spread = Annotated[float, Meta(ge=0, le=100 * MAX_SPREAD, description=f"from 0 to {100 * MAX_SPREAD:g}")]
Share = Annotated[float, Meta(ge=0, le=100, description="from 0 to 100")]
Confidence = Annotated[float, Meta(gt=0, lt=100, description="above 0 and below 100")]
Replays = Annotated[float, Meta(ge=1, le=MAX_REPLAYS, multiple_of=1, description=f"whole, from 1 to {MAX_REPLAYS:,}")]
DEFAULT_UNCERTAINTY = Uncertainty()

DISTRIBUTION = (
    "The common part slows or speeds all headings together, as when the rock is harder than thought. "
    "The rest varies from heading to heading."
)


class RiskDialog(StudyDialog):
    title = "Risk"
    instructions = "Say how far rates may vary, and press Replay.\nThe plan is played through thousands of times."
    run_text = "&Replay"
    adopt_text = "&Adopt the safer plan"

    def build(self) -> None:
        self.safer: SaferPlan | None = None
        self._replayed: tuple[Task, ...] = ()
        self.spreads: dict[str, NumberField] = {}
        self.job_spread = NumberField(Spread, "± %", 100 * DEFAULT_UNCERTAINTY.jobs, name="Spread of jobs")
        self.common = NumberField(Share, "%", 100 * DEFAULT_UNCERTAINTY.common, name="Common part")
        self.replays = NumberField(Replays, "", DEFAULT_UNCERTAINTY.replays, name="Replays")
        self.confidence = NumberField(Confidence, "%", 100 * DEFAULT_CONFIDENCE, name="Confidence")
        self.margins_button = self.button("", self.plan_with_margins, "shield-check-outline")
        self.confidence.committed.connect(self.refresh)
        self._by_type, replaying, planning = QFormLayout(), QFormLayout(), QFormLayout()
        self._replaying, self._planning = replaying, planning
        replaying.addRow("&Jobs", self.job_spread)
        replaying.addRow("C&ommon part", self.common)
        replaying.addRow("Re&plays", self.replays)
        planning.addRow("Con&fidence", self.confidence)
        planning.addRow("Time limit", self.seconds)
        self.settings.addWidget(title_label("Spread of rates"))
        self.settings.addLayout(self._by_type)
        self.settings.addLayout(replaying)
        self.settings.addWidget(Note(DISTRIBUTION))
        self.settings.addSpacing(12)
        self.settings.addWidget(title_label("Margins"))
        self.settings.addWidget(Note("A cheapest plan has nothing to spare. Margins make the dates surer, at a price."))
        self.settings.addLayout(planning)
        self.settings.addWidget(self.margins_button)
        self.settings.addStretch()

    def refresh(self) -> None:
        if list(self.spreads) != list(self.workspace.project.type_by_id):
            self._rebuild_type_rows()
        super().refresh()
        self.margins_button.setText(f"Plan for {number(self.confidence.value(), 2)}% &confidence")
        project = self.workspace.project
        self._replaying.setRowVisible(self.job_spread, bool(project.jobs))
        has_dates = len(project.due_times) > len(project.targets)
        self.margins_button.setEnabled(self.run_button.isEnabled() and has_dates)
        self.margins_button.setToolTip("" if has_dates else "No work has a firm due date.")

    def why_not_adopt(self) -> str:
        if self.workspace.plan and self.workspace.plan.schedule.tasks != self._replayed:
            return "These figures are of another plan than the one on screen; replay again."
        if self.safer is None:
            return f"To make the dates surer, press Plan for {number(self.confidence.value(), 2)}% confidence."
        return "There is no other plan to adopt." if self.safer.after is self.safer.before else ""

    def run(self) -> None:
        if self.commit_fields() and (shown := self.workspace.plan):
            project, uncertainty = self.workspace.project, self._uncertainty()
            self._replayed = shown.schedule.tasks
            self.start(lambda runner: assess_risk(project, shown.schedule, uncertainty, runner), self._show)

    def plan_with_margins(self) -> None:
        if self.commit_fields() and (shown := self.workspace.plan):
            project, uncertainty = self.workspace.project, self._uncertainty()
            self._replayed = shown.schedule.tasks
            confidence, options = self.confidence.value() / 100, self.search_options()
            self.start(
                lambda runner: plan_for_confidence(
                    assess_risk(project, shown.schedule, uncertainty, runner.part(0, 0.05)),
                    confidence,
                    options,
                    runner.part(0.05, 1),
                ),
                self._show_safer,
            )

    def adopt(self) -> None:
        if safer := self.safer:
            name = f"{number(100 * safer.confidence, 2)}% confidence"
            self.take(self.workspace.project, safer.after.schedule, name, "Adopt a plan with margins")
            self.workspace.message.emit(f"Adopted the plan with margins, and saved it as '{name}'.")

    def _uncertainty(self) -> Uncertainty:
        spreads = {name: field.value() / 100 for name, field in self.spreads.items()}
        jobs, common = self.job_spread.value() / 100, self.common.value() / 100
        return Uncertainty(spread_by_type=spreads, jobs=jobs, common=common, replays=int(self.replays.value()))

    def _show(self, risk: Risk) -> None:
        self.safer = None
        self.results.show_report(risk_report(risk, self.confidence.value() / 100))

    def _show_safer(self, safer: SaferPlan) -> None:
        self.safer = safer
        self.results.show_report(safer_report(safer))

    def _rebuild_type_rows(self) -> None:
        values = {name: field.value() for name, field in self.spreads.items()}
        self.spreads = {
            name: NumberField(
                Spread, "± %", values.get(name, 100 * DEFAULT_UNCERTAINTY.spread), name=f"Spread of {name}"
            )
            for name in self.workspace.project.type_by_id
        }
        while self._by_type.rowCount():
            self._by_type.removeRow(0)
        for name, field in self.spreads.items():
            self._by_type.addRow(Note(name, "text"), field)
        align_labels(self._by_type, self._replaying, self._planning)
