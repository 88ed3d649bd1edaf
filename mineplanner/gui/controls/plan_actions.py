"""The actions of the Plan menu."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from mineplanner.gui.controls.plan_dialogs import DateDialog, SearchSettingsDialog, ask_for_plan
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.manual_scheduling import ManualScheduler, Proposal, with_locks, work_label
from mineplanner.gui.planning.saved_plans import fresh_name
from mineplanner.gui.planning.search_run import Scope
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.model.edits import update, update_each
from mineplanner.model.problems import quoted
from mineplanner.model.project import with_saved_plan
from mineplanner.model.schedule import Drive, JobTask, Task, Transport
from mineplanner.model.values import Moment

SEARCHING = "A search is running; Esc stops it"
ONLY_SELECTED, FEW_CHANGES = "Only the &selected work", "With &few changes"


class PlanActions(QObject):
    """`menu` lists the actions in order, with None for a separator. The keys of `moves` work only in the Gantt."""

    def __init__(self, planner: PlanController, window: QWidget) -> None:
        super().__init__(planner)
        self._window = window
        self._planner, self._workspace = planner, planner.workspace
        self._make_search_actions()
        self._make_manual_actions()
        self._make_plan_actions()
        self.menu: list[QAction | None] = [
            *(self.optimise, self.optimise_selection, self.optimise_from, self.optimise_few_changes),
            *(self.stop, self.settings, None, *self.moves, self.share, None),
            *(self.hold, self.release, self.lock, self.pin, self.remove_restrictions, None),
            *(self.save, self.take_from_file, None, self.why, planner.chain.action),
        ]
        self._workspace.plan_actions = [self.lock, self.hold, self.release, self.optimise_selection, self.why]
        for signal in (planner.search.changed, self._workspace.plan_changed, self._workspace.selection_changed):
            signal.connect(self._update)
        self._update()

    def for_task(self, task: Task) -> list[QAction]:
        """Return the entries of a context menu for the selection, which holds this task."""
        if isinstance(task, Transport):
            return [self.why]
        for_drive = [] if isinstance(task, JobTask) else [self.reverse, self.share, self.pin]
        return [*self._order_moves, *for_drive, *self._workspace.plan_actions]

    def _make_search_actions(self) -> None:
        planner, act = self._planner, partial(make_action, self)
        tip = "Search for a better plan, from this one and afresh. It never gives a worse one"
        self.optimise = act("&Optimise", planner.optimise, icon="play", keys="F5", tip=tip)
        tip = "Search among the selected work alone. The rest keeps its machines and its order"
        self.optimise_selection = act("Optimise the s&election", self._optimise_selection, keys="Shift+F5", tip=tip)
        self.optimise_from = act(
            "Optimise from a &date on…", self._ask_date, tip="What starts before the date stays as it is"
        )
        with_few_changes = partial(planner.optimise, Scope(few_changes=True))
        self.optimise_few_changes = act(
            "Optimise with &few changes",
            with_few_changes,
            keys="Ctrl+F5",
            tip="Change the plan only where that pays well",
        )
        tip = "End the search on the best plan so far. Esc does it too, once nothing is selected"
        self.stop = act("&Stop", partial(planner.search.stop, take_result=True), icon="stop", tip=tip)
        self.escape = act("Clear the selection, or else stop", self._escape, keys="Esc")
        tip = "The search's method, time limit and seed"
        self.settings = act("Search se&ttings…", self._ask_settings, icon="timer-cog-outline", tip=tip)

    def _make_manual_actions(self) -> None:
        def move(text: str, keys: str, change: Callable[[ManualScheduler, str], Proposal]) -> QAction:
            action = make_action(
                self, text, partial(self._change_one, change), keys=keys, tip="Its key works in the Gantt"
            )
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            return action

        self.reverse = move("Drive from the other e&nd", "Ctrl+R", ManualScheduler.reverse)
        self._order_moves = [
            move("Move e&arlier", "Ctrl+Left", partial(ManualScheduler.swap_with_neighbour, places=-1)),
            move("Move &later", "Ctrl+Right", partial(ManualScheduler.swap_with_neighbour, places=1)),
        ]
        self._machine_moves = [
            move("Give to the machine abo&ve", "Ctrl+Up", partial(ManualScheduler.give_to_next_machine, places=-1)),
            move("Give to the machine &below", "Ctrl+Down", partial(ManualScheduler.give_to_next_machine, places=1)),
        ]
        self.moves = [*self._order_moves, *self._machine_moves, self.reverse]
        act = partial(make_action, self)
        tip = "Let the machine work this heading and others at once, each more slowly"
        self.share = act("Beside other faces", self._toggle_sharing, tip=tip, checkable=True)
        tip = "Keep the selected work from starting before a date. In the Gantt, drag it with Shift"
        self.hold = act("&Hold until…", self._ask_hold, icon="calendar-lock-outline", tip=tip)
        self.release = act("Release the hold", self._release, tip="Let the selected work start as early as it can")
        tip = "Optimise and the sliders leave locked work where it is"
        self.lock = act("Loc&k", self._toggle_lock, icon="lock-outline", keys="Ctrl+L", tip=tip, checkable=True)
        tip = "Keep the selected headings on their machines, at whatever time"
        self.pin = act("P&in to its machine", self._toggle_pin, icon="pin-outline", tip=tip, checkable=True)
        tip = "Let the search choose every machine and every time again"
        self.remove_restrictions = act(
            "&Remove all holds, locks and pins", self._remove_restrictions, icon="lock-open-outline", tip=tip
        )

    def _make_plan_actions(self) -> None:
        tip = "Store the plan in the project under a name, to compare with or to come back to"
        self.save = make_action(self, "Save &plan", self._save, icon="bookmark-plus-outline", tip=tip)
        tip = "A schedule file, or a table of headings with their machines and starts: what does it cost?"
        take_from_file = partial(ask_for_plan, self._planner, self._window)
        self.take_from_file = make_action(
            self, "Take a plan fro&m a file…", take_from_file, icon="file-import-outline", tip=tip
        )
        tip = "What the selected work waited for, and what another machine would cost"
        explain = partial(self._planner.tab_requested.emit, "why")
        self.why = make_action(self, "&Why?", explain, icon="help-circle-outline", tip=tip)

    @property
    def _selected(self) -> list[str]:
        """The ids of the selected work that is in the plan."""
        plan = self._workspace.plan
        return [name for name in self._workspace.selection.work if name in plan.schedule.work] if plan else []

    @property
    def _selected_drives(self) -> list[Drive]:
        plan = self._workspace.plan
        return [plan.schedule.drives[name] for name in self._selected if name in plan.schedule.drives] if plan else []

    def _update(self) -> None:
        for action, reason in self._disabled_reasons().items():
            if action.property("reason") != reason:  # this runs at each step of a slider
                action.setProperty("reason", reason)
                set_disabled_reason(action, reason)
        project, selected, drives = self._workspace.project, self._selected, self._selected_drives
        headings = (project.heading_by_id.get(drive.heading) for drive in drives)
        self.share.setVisible(any(kind.sharing for kind in project.machine_types))
        self.share.setChecked(len(selected) == len(drives) == 1 and drives[0].shared)
        self.lock.setChecked(bool(selected) and set(project.locks).issuperset(selected))
        self.pin.setChecked(bool(drives) and all(heading and heading.machine for heading in headings))

    def _disabled_reasons(self) -> dict[QAction, str]:
        """Return why each action cannot be used now, with an empty text for those that can."""
        project, plan = self._workspace.project, self._workspace.plan
        selected, drives = self._selected, self._selected_drives
        busy = SEARCHING if self._planner.is_searching else ""
        no_plan = "" if plan else "There is no plan yet"
        no_work = no_plan or ("" if selected else "Select work that the plan does")
        not_one = no_plan or ("" if len(selected) == 1 else "Select one heading or job that the plan does")
        no_drive = no_plan or ("" if len(selected) == len(drives) == 1 else "Select one heading that the plan drives")
        machine = None if no_drive else project.machine_by_id.get(drives[0].machine)
        can_share = machine and project.type_of(machine.id).sharing
        is_restricted = project.holds or project.locks or any(heading.machine for heading in project.headings)
        return {
            self.optimise: busy,
            self.optimise_selection: busy or no_work,
            **dict.fromkeys((self.optimise_from, self.optimise_few_changes), busy or no_plan),
            self.stop: "" if busy else "No search is running",
            self.escape: "" if busy or any(self._workspace.selection) else "Nothing is selected",
            **dict.fromkeys(self._order_moves, not_one),
            **dict.fromkeys((*self._machine_moves, self.reverse), no_drive),
            self.share: no_drive or ("" if can_share else "Its machine works one face at a time"),
            **dict.fromkeys((self.hold, self.lock), no_work),
            self.release: "" if project.holds.keys() & selected else "No selected work is held",
            self.pin: "" if drives else "Select headings that the plan drives",
            self.remove_restrictions: "" if is_restricted else "Nothing is held, locked or pinned",
            self.save: no_plan,
            self.take_from_file: no_plan or ("" if plan and plan.can_search else "The search is still loading"),
        }

    def _escape(self) -> None:
        if any(self._workspace.selection):
            self._workspace.select()
        else:
            self.stop.trigger()

    def _optimise_selection(self) -> None:
        self._planner.optimise(Scope(only=frozenset(self._selected)))

    def _ask_date(self) -> None:
        workspace, selected = self._workspace, frozenset(self._selected)

        def optimise(date: Moment, ticked: set[str]) -> None:
            only = selected if ONLY_SELECTED in ticked else None
            self._planner.optimise(Scope(only, workspace.project.release(date), FEW_CHANGES in ticked))

        time = workspace.time or (workspace.plan.status_time if workspace.plan else 0.0)
        choices = {ONLY_SELECTED: bool(selected), FEW_CHANGES: True}
        note = "Work that starts before this day stays as it is."
        DateDialog(self._window, workspace, "Optimise from a date on", note, time, optimise, choices).open()

    def _ask_settings(self) -> None:
        SearchSettingsDialog(self._planner, self._window).open()

    def _change_one(self, change: Callable[[ManualScheduler, str], Proposal]) -> None:
        work_id = self._selected[0]
        self._planner.change_by_hand(lambda scheduler: change(scheduler, work_id))
        self._update()

    def _toggle_sharing(self) -> None:
        self._change_one(partial(ManualScheduler.set_sharing, shared=self.share.isChecked()))

    def _ask_hold(self) -> None:
        workspace, selected = self._workspace, self._selected
        if plan := workspace.plan:
            note = f"Let {work_label(workspace.project, selected)} start no sooner than this day."
            time = min(plan.schedule.work[name].start for name in selected)

            def hold(date: Moment, _ticked: set[str]) -> None:
                self._planner.change_by_hand(lambda scheduler: scheduler.hold(selected, date))

            DateDialog(self._window, workspace, "Hold until", note, time, hold).open()

    def _release(self) -> None:
        selected = self._selected
        self._planner.change_by_hand(lambda scheduler: scheduler.hold(selected, None))

    def _toggle_lock(self) -> None:
        project, selected, is_on = self._workspace.project, self._selected, self.lock.isChecked()
        step = f"{'Lock' if is_on else 'Unlock'} {work_label(project, selected)}"
        self._workspace.document.edit(step, with_locks(project, selected, is_on))

    def _toggle_pin(self) -> None:
        project, drives, is_on = self._workspace.project, self._selected_drives, self.pin.isChecked()
        pins = {drive.heading: {"machine": drive.machine if is_on else None} for drive in drives}
        step = f"{'Pin' if is_on else 'Unpin'} {work_label(project, pins)}"
        self._workspace.document.edit(step, update_each(project, "heading", pins))

    def _remove_restrictions(self) -> None:
        project = self._workspace.project
        pinned = [heading.id for heading in project.headings if heading.machine]
        freed = replace(update(project, "heading", pinned, machine=None), holds={}, locks=())
        self._workspace.document.edit("Remove all holds, locks and pins", freed)

    def _save(self) -> None:
        workspace = self._workspace
        if plan := workspace.plan:
            name = fresh_name(workspace.project)
            workspace.document.edit(f"Save {name}", with_saved_plan(workspace.project, name, plan.schedule))
            workspace.message.emit(f"The plan is in the project as {quoted(name)}; F2 in Plans renames it.")
