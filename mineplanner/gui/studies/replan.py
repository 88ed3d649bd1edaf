"""The dialog for replanning from progress."""

import datetime as dt
import math

from msgspec.structs import replace
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QFormLayout, QHBoxLayout, QLineEdit, QTabWidget

from mineplanner.gui.studies.dialog import StudyDialog
from mineplanner.gui.studies.progress_tables import (
    HeadingProgressModel,
    JobProgressModel,
    MachineProgressModel,
    ProgressDraft,
    ProgressTable,
)
from mineplanner.gui.widgets.fields import MomentField
from mineplanner.gui.widgets.labels import Note, title_label
from mineplanner.model.past import past_of
from mineplanner.model.problems import InputError
from mineplanner.model.progress import Progress
from mineplanner.model.project import Project, with_saved_plan
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import status_text, valid_progress, with_later_status_date
from mineplanner.model.values import Moment
from mineplanner.studies.replan_report import replan_report
from mineplanner.studies.replan_study import Replan, ReplanOptions, replan

CORRECTIONS = ("headings", "machines", "jobs")


class ReplanDialog(StudyDialog):
    title = "Replan from progress"
    instructions = (
        "Set the status date, correct what did not go as planned, and press Replan.\n"
        "The past stays fixed, and the rest is planned anew."
    )
    run_text = "&Replan"
    adopt_text = "&Adopt the new plan"
    settings_width = 640

    def build(self) -> None:
        project, shown = self.workspace.project, self.workspace.plan
        assert shown, "the menu offers it only with a plan"
        self.replan: Replan | None = None
        self._based_on = project
        self.draft = ProgressDraft(project, shown.schedule, self._initial_progress(shown.schedule), self)
        self.draft.refused.connect(self.refuse)
        self.draft.changed.connect(self._on_draft_changed)
        self.date = MomentField(lambda: self.workspace.project.calendar, self.draft.progress.at, name="Status date")
        self.date.setToolTip("A date, meaning the end of that day, or a number of working days")
        self.date.committed.connect(self._set_date)
        self.search_box = QLineEdit(placeholderText="Find by id or name", clearButtonEnabled=True)
        self.headings = ProgressTable(HeadingProgressModel(self.draft), "Progress of headings", self.search_box)
        self.jobs = ProgressTable(JobProgressModel(self.draft), "Progress of jobs", self.search_box)
        self.work_tabs = QTabWidget(documentMode=True)
        self.work_tabs.addTab(self.headings, "Headings")
        self.work_tabs.addTab(self.jobs, "Jobs")
        self.machines = ProgressTable(MachineProgressModel(self.draft), "State of machines")
        self.few_changes = QCheckBox("&Keep changes few")
        self.few_changes.setToolTip("Reshuffle the crews only where that pays well")
        self.may_cost_more = QCheckBox("May cost &more, to be less late")
        self.may_cost_more.setToolTip(
            "Without this, a replan with nothing corrected never costs more than the old plan"
        )
        self.reset_button = self.button("As &planned", self._reset_selected)
        self.reset_button.setToolTip("Take back the corrections in the selected rows")
        self.record_button = self.button("Rec&ord only", self._record_and_close)
        self.record_button.setToolTip("Record the progress and re-time the plan, keeping its order")
        self.clear_button = self.button("C&lear progress", self._clear)
        self.clear_button.setToolTip("Remove the status date and all corrections from the project")
        self._arrange()
        self.run_button.setDefault(False)  # Enter ends an entry, and more are to come
        self.date.setFocus()

    def _arrange(self) -> None:
        top, choices, resets, timing = QFormLayout(), QHBoxLayout(), QHBoxLayout(), QFormLayout()
        top.addRow("Status &date", self.date)
        timing.addRow("Time limit", self.seconds)
        choices.addWidget(self.few_changes)
        choices.addWidget(self.may_cost_more)
        resets.addWidget(title_label("What really happened"), stretch=1)
        resets.addWidget(self.reset_button)
        resets.addWidget(self.clear_button)
        self.settings.addLayout(top)
        self.settings.addLayout(resets)
        self.settings.addWidget(Note("Type over what differs. Corrections are bold; all else went as planned."))
        self.settings.addWidget(self.search_box)
        self.settings.addWidget(self.work_tabs, stretch=3)
        self.settings.addWidget(self.machines, stretch=2)
        self.settings.addLayout(choices)
        self.buttons.insertWidget(1, self.record_button)
        self.settings.addLayout(timing)

    def refresh(self) -> None:
        project, shown, is_usable = self.workspace.project, self.workspace.plan, not self.why_not_run()
        # A closed dialog catches up when it is shown, or every move of a slider would pay for it.
        if shown and is_usable and self.isVisible() and (project, shown.schedule) != (self._based_on, self.draft.plan):
            is_entered = project.progress == self._based_on.progress
            entered = valid_progress(project, self.draft.progress) if is_entered else None
            self._based_on = project
            self._rebase(shown.schedule, entered or self._initial_progress(shown.schedule))
        buttons = (self.reset_button, self.record_button, self.clear_button)
        for widget in (self.date, self.work_tabs, self.machines, *buttons):
            widget.setEnabled(is_usable and not self.is_running)
        self.work_tabs.tabBar().setVisible(bool(project.jobs))
        super().refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def why_not_adopt(self) -> str:
        is_current = self.replan is not None and self.replan.past == self.draft.past
        return "" if is_current else "The progress has changed since; replan again."

    def run(self) -> None:
        self.run_button.setFocus()  # takes what is being typed in a cell
        if self.commit_fields():
            project, plan, progress = self.draft.project, self.draft.plan, self.draft.progress
            options = self.search_options()
            choices = ReplanOptions(self.few_changes.isChecked(), self.may_cost_more.isChecked())
            self.start(lambda runner: replan(project, plan, progress, options, choices, runner), self._show)

    def adopt(self) -> None:
        if new := self.replan:
            self.take(new.project, new.schedule, new.title, "Adopt the replan", self._with_baseline())
            self.workspace.message.emit("Adopted the replan. The plan shows the record, and then what remains.")

    def reject(self) -> None:
        """Record any corrections before closing, so that they are not lost."""
        if not self.is_running and self.draft.progress != Progress(self.draft.progress.at):
            self._record()
        super().reject()

    def _initial_progress(self, plan: Schedule) -> Progress:
        """Return the project's progress, or else none as of the time cursor, today or the first day."""
        project, calendar = self.workspace.project, self.workspace.project.calendar
        if saved := project.progress and valid_progress(project, project.progress):
            return saved
        if cursor := self.workspace.time:
            return Progress(calendar.end_date(cursor) if calendar else float(math.ceil(cursor)))
        today = dt.date.today()
        if calendar is None:
            return Progress(0.0)
        return Progress(today if calendar.start <= today <= calendar.end_date(plan.makespan) else calendar.workday(0))

    def _set_date(self, at: Moment | None) -> None:
        """Move the status date. Only new corrections move with it, since earlier ones are part of the plan by now."""
        project, plan, progress = self._based_on, self.draft.plan, self.draft.progress
        if at is None:
            self.date.set_value(progress.at)
        elif plan.status is None or not project.progress or not valid_progress(project, Progress(at)):
            self.draft.set(replace(progress, at=at))
        else:
            new = _new_corrections(progress, self.draft.project.progress or project.progress)
            base = self._project_on(plan, at).progress or project.progress
            base = base if project.deadline(at) >= plan.status else Progress(at, machines=base.machines)
            self._rebase(plan, Progress(at, *(getattr(base, key) | new[key] for key in CORRECTIONS)))

    def _rebase(self, plan: Schedule, progress: Progress) -> None:
        self.draft.rebase(self._project_on(plan, progress.at), plan, progress)

    def _project_on(self, plan: Schedule, at: Moment) -> Project:
        project = self._based_on
        return (
            with_later_status_date(project, plan, at)
            if plan.status is not None and project.deadline(at) > plan.status
            else project
        )

    def _on_draft_changed(self) -> None:
        self.error_note.show_text("")
        if self.date.value() != self.draft.progress.at:
            self.date.set_value(self.draft.progress.at)
        super().refresh()

    def _reset_selected(self) -> None:
        for table in (self.headings, self.jobs, self.machines):
            table.reset_selected()

    def _clear(self) -> None:
        self.draft.set(Progress(self.draft.progress.at))
        if self.workspace.project.progress:
            self.workspace.document.edit("Clear progress", replace(self.workspace.project, progress=None))

    def _show(self, new: Replan) -> None:
        self.replan = new
        self.results.show_report(replan_report(new))

    def _record_and_close(self) -> None:
        self.record_button.setFocus()  # takes what is being typed in a cell
        if self.commit_fields() and self._record():
            self.accept()

    def _record(self) -> bool:
        """Return whether the project now holds the progress. The window then re-times the plan, as after any edit."""
        draft = self.draft
        if self.workspace.project.progress == draft.progress or self.why_not_run():
            return True
        try:
            past_of(draft.project, draft.plan, draft.progress)
        except InputError as error:
            self.refuse(error)
            self.workspace.message.emit(f"The progress is not recorded yet: {error.problems[0]}")
            return False
        recorded = replace(self._with_baseline(), machines=draft.project.machines, progress=draft.progress)
        self.workspace.document.edit("Record progress", recorded)
        return True

    def _with_baseline(self) -> Project:
        """Return the project with the plan that was followed among its saved plans, as a baseline."""
        project, plan = self.workspace.project, self.draft.plan
        if plan.status == self.draft.past.at:
            return project
        return with_saved_plan(project, f"Followed until {status_text(project, self.draft.past.at)}", plan)


def _new_corrections(progress: Progress, known: Progress) -> dict[str, dict[str, object]]:
    return {
        key: {
            name: entered
            for name, entered in getattr(progress, key).items()
            if getattr(known, key).get(name) != entered
        }
        for key in CORRECTIONS
    }
