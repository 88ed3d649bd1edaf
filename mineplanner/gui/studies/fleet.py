"""The fleet study's dialog."""

import dataclasses

from PySide6.QtWidgets import QFormLayout, QGridLayout, QLabel, QSpinBox, QWidget

from mineplanner.gui.studies.dialog import StudyDialog, align_labels
from mineplanner.gui.studies.preconditions import why_no_mine, why_no_plan
from mineplanner.gui.widgets.fields import NumberField
from mineplanner.gui.widgets.labels import Note, title_label
from mineplanner.model.values import MAX_MACHINES, Money
from mineplanner.model.wording import counted
from mineplanner.search.cores import usable_cores
from mineplanner.studies.fleet_report import fleet_report, mix_label, mix_text
from mineplanner.studies.fleet_study import (
    FleetStudy,
    Mix,
    Ranges,
    compare_fleets,
    count_mixes,
    default_ranges,
    present_counts,
    with_mix,
)
from mineplanner.studies.runner import default_seconds

RULES = (
    "Added machines start where the first of their type does, and have its downtime. The last ones are removed first, "
    "with their pins. After a status date, the fleet changes on that date."
)


class FleetDialog(StudyDialog):
    title = "Fleet study"
    instructions = "Choose how many machines of each type to try, and press Compare.\nEvery mix is planned and priced."
    run_text = "&Compare"
    adopt_text = "&Adopt this mix"

    def build(self) -> None:
        self.study: FleetStudy | None = None
        self.spins: dict[str, tuple[QSpinBox, QSpinBox]] = {}
        self.prices: dict[str, NumberField] = {}
        self._fleet: dict[str, int] = {}
        self._grid, self._estimate = QWidget(), Note()
        self._price_rows, self._timing = QFormLayout(), QFormLayout()
        self._timing.addRow("Time limit for each &mix", self.seconds)
        self.seconds.committed.connect(self._update_estimate)
        self.settings.addWidget(title_label("Machines to try"))
        self.settings.addWidget(self._grid)
        self.settings.addSpacing(8)
        self.settings.addWidget(title_label("Cost of bringing one in"))
        self.settings.addLayout(self._price_rows)
        self.settings.addSpacing(8)
        self.settings.addLayout(self._timing)
        self.settings.addWidget(self._estimate)
        self.settings.addStretch()
        self.settings.addWidget(Note(RULES))

    @property
    def ranges(self) -> Ranges:
        """The range of each type that varies. If none varies, it has every type."""
        every = {name: (fewest.value(), most.value()) for name, (fewest, most) in self.spins.items()}
        return {name: span for name, span in every.items() if span != (self._fleet[name],) * 2} or every

    def refresh(self) -> None:
        project = self.workspace.project
        fleet = present_counts(project, project.type_by_id)
        if fleet != self._fleet:
            self._fleet = fleet
            self._rebuild_type_rows()
        super().refresh()

    def why_not_run(self) -> str:
        return why_no_mine(self.workspace) or (
            "" if self.workspace.project.to_drive else "No heading is left to drive."
        )

    def why_not_adopt(self) -> str:
        mix = self._chosen()
        if mix is None:
            return "Choose a mix in the table."
        return "" if mix.schedule else f"This mix has no plan: {mix.reason or mix.verdict}"

    def run(self) -> None:
        if self.commit_fields():
            project, ranges, shown = self.workspace.project, self.ranges, self.workspace.plan
            plan = shown.schedule if shown and not why_no_plan(self.workspace) else None
            options = dataclasses.replace(self.search_options(), start_from=plan)
            prices = {name: field.value() for name, field in self.prices.items() if field.value()}
            self.start(lambda runner: compare_fleets(project, ranges, options, runner, prices), self._show)

    def adopt(self) -> None:
        if self.study and (mix := self._chosen()) and mix.schedule:
            self.take(
                with_mix(self.study.project, mix.counts), mix.schedule, f"Fleet {mix_label(mix)}", "Adopt a fleet"
            )
            self.workspace.message.emit(f"Adopted {mix_text(mix)}, with its plan.")

    def _chosen(self) -> Mix | None:
        row = self.results.chosen_row()
        return None if self.study is None or row is None else self.study.mixes[row]

    def _show(self, study: FleetStudy) -> None:
        self.study = study
        self.results.show_report(fleet_report(study))
        if cheapest := study.cheapest:
            self.results.tables[0].select_record(study.mixes.index(cheapest))

    def _rebuild_type_rows(self) -> None:
        chosen = {name: (fewest.value(), most.value()) for name, (fewest, most) in self.spins.items()}
        old, self._grid, self.spins = self._grid, QWidget(), {}
        grid = QGridLayout(self._grid)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(0, 1)
        for column, title in enumerate(("Type", "Now", "From", "To")):
            grid.addWidget(Note(title), 0, column)
        for row, (name, usual) in enumerate(default_ranges(self.workspace.project).items(), start=1):
            fewest, most = chosen.get(name, usual)
            self.spins[name] = (self._spin(f"Fewest {name}", fewest), self._spin(f"Most {name}", most))
            for column, widget in enumerate((Note(name, "text"), QLabel(str(self._fleet[name])), *self.spins[name])):
                grid.addWidget(widget, row, column)
        self.settings.replaceWidget(old, self._grid)
        old.deleteLater()
        self._rebuild_price_rows()
        self._update_estimate()

    def _rebuild_price_rows(self) -> None:
        values, project = {name: field.value() for name, field in self.prices.items()}, self.workspace.project
        while self._price_rows.rowCount():
            self._price_rows.removeRow(0)
        self.prices = {
            name: NumberField(Money, project.currency, values.get(name), name=f"Bringing in {name}", optional=True)
            for name in project.type_by_id
        }
        for name, field in self.prices.items():
            self._price_rows.addRow(Note(name, "text"), field)
        align_labels(self._price_rows, self._timing)

    def _spin(self, name: str, value: int) -> QSpinBox:
        spin = QSpinBox(maximum=MAX_MACHINES, value=value)
        spin.setAccessibleName(name)
        spin.valueChanged.connect(self._update_estimate)
        return spin

    def _update_estimate(self) -> None:
        mixes = count_mixes(self.ranges)
        seconds = -(-mixes // usable_cores()) * (self.seconds.value() or default_seconds(self.workspace.project))
        time = counted(round(seconds / 60), "minute") if seconds > 120 else f"{max(1, round(seconds))} s"
        estimate = f"{mixes:,} {'mix' if mixes == 1 else 'mixes'}: about {time} on {counted(usable_cores(), 'core')}."
        self._estimate.setText(estimate if mixes else "A range is empty: From is above To.")
