"""The commands that edit the map's selection, in the Edit menu and in the context menu."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np
from PySide6.QtCore import QMimeData, QObject, QPoint, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu

from mineplanner.files.project_file import project_from_bytes, project_to_bytes
from mineplanner.gui.network.scene import picking
from mineplanner.gui.network.scene.camera import Pixel, as_point, middle_of
from mineplanner.gui.network.scene.geometry import Geometry
from mineplanner.gui.network.scene.snapping import Snapper, depth_near
from mineplanner.gui.network.scene.texts import shortened
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.widgets.actions import Keys, make_action, set_disabled_reason
from mineplanner.gui.widgets.labels import escape_mnemonics
from mineplanner.model import edits, wording
from mineplanner.model.problems import InputError, Item, listed
from mineplanner.model.project import Project
from mineplanner.model.values import Point

MIME_TYPE = "application/x-mineplanner-project"
# How far a copy lies from its original, in steps of the grid.
DUPLICATE_GRID_STEPS = 2

Key = QKeySequence.StandardKey

Change = Callable[[Project], Project]


class EditCommands(QObject):
    """The Edit menu's commands for the map: the clipboard, Duplicate, Delete and Select all."""

    def __init__(self, view: NetworkView) -> None:
        super().__init__(view)
        self._view, self._workspace = view, view.workspace
        self.cut = self._action("Cu&t", self._cut, "content-cut", Key.Cut)
        self.copy = self._action("&Copy", self._copy, "content-copy", Key.Copy)
        self.paste = self._action("&Paste", self._paste, "content-paste", Key.Paste)
        self.duplicate = self._action("D&uplicate", self._duplicate, "content-duplicate", "Ctrl+D")
        self.delete = self._action("&Delete", self._delete, "delete-outline", (Key.Delete, "Backspace"))
        self.select_all = self._action("Select &all", self._select_all, "select-all", Key.SelectAll)
        self._workspace.selection_changed.connect(self._update_actions)
        self._update_actions()

    def _action(self, text: str, command: Callable[[], None], icon: str, keys: Keys | tuple[Keys, ...]) -> QAction:
        """Return an action whose shortcut works only in the map, since tables and fields use the same keys."""

        def run() -> None:
            self._view.cancel_gestures()
            with self._view.state.reporting_refusals():
                command()

        action = make_action(self, text, run, icon=icon, keys=keys)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        return action

    def _chosen(self) -> list[Item]:
        return [item for item in self._workspace.selection.items if item.kind in ("crossing", "heading", "job")]

    def _update_actions(self) -> None:
        reason = "" if self._chosen() else "Select headings, crossings or jobs first"
        for action in (self.cut, self.copy, self.duplicate, self.delete):
            set_disabled_reason(action, reason)

    def _select_all(self) -> None:
        self._workspace.select(picking.shown_items(self._view.screen_geometry))

    def _delete(self, verb: str = "Delete") -> None:
        chosen = self._chosen()
        self._workspace.document.edit(f"{verb} {_items_text(chosen)}", edits.delete(self._workspace.project, chosen))

    def _copy(self) -> None:
        data = QMimeData()
        data.setData(MIME_TYPE, project_to_bytes(edits.copy_fragment(self._workspace.project, self._chosen())))
        QGuiApplication.clipboard().setMimeData(data)
        self._workspace.message.emit(f"Copied {_items_text(self._chosen())}")

    def _cut(self) -> None:
        self._copy()
        self._delete("Cut")

    def _paste(self) -> None:
        data = QGuiApplication.clipboard().mimeData()
        if data is None or not data.hasFormat(MIME_TYPE):
            raise InputError("there is nothing to paste; copy headings from a drawing first")
        fragment = project_from_bytes(bytes(data.data(MIME_TYPE).data()), "the clipboard")
        view = self._view
        under = picking.crossings_at(view.screen_geometry, view.pointer.at) if view.pointer else []
        if fragment.crossings:
            self._add("Paste", fragment, self._offset_to_pointer(fragment), {})
        else:
            self._add("Paste", fragment, (0, 0, 0), dict.fromkeys(fragment.job_by_id, next(iter(under), None)))

    def _duplicate(self) -> None:
        project = self._workspace.project
        fragment = edits.copy_fragment(project, self._chosen())
        self._add("Duplicate", fragment, self._duplicate_offset(), {job.id: job.at for job in project.jobs})

    def _add(self, name: str, fragment: Project, by: Point, job_places: Mapping[str, str | None]) -> None:
        """Paste the fragment and select it. It is shifted aside until it hides no original or earlier copy.

        A job that was copied without its crossing goes to the one that `job_places` gives for its id.
        """
        project = self._workspace.project
        while fragment.crossings and edits.crossing_at(project, as_point(np.add(fragment.crossings[0].point, by))):
            by = as_point(np.add(by, self._duplicate_offset()))
        pasted, items = edits.paste(project, fragment, by)
        copies = zip(fragment.jobs, pasted.jobs[len(project.jobs) :], strict=True)
        places = {copy.id: {"at": job_places.get(job.id)} for job, copy in copies if not copy.at}
        self._workspace.document.edit(name, edits.update_work(pasted, places))
        self._workspace.select(items)
        if unplaced := [job_id for job_id, place in places.items() if not place["at"]]:
            self._workspace.message.emit(f"Added {listed(unplaced, most=3)} at no crossing. Give one in the Inspector.")

    def _duplicate_offset(self) -> Point:
        camera, by = self._view.camera, np.zeros(3)
        by[camera.projection.axes] = np.multiply((1, -1), DUPLICATE_GRID_STEPS * camera.grid_step)
        return as_point(by)

    def _offset_to_pointer(self, fragment: Project) -> Point:
        """Return the offset to the pointer in whole grid steps. If one level is shown, the offset leads to it."""
        view, points = self._view, Geometry(fragment).points
        camera, middle = view.camera, middle_of(points)
        pixel = view.pointer.at if view.pointer else camera.centre
        by = np.round(np.subtract(camera.to_world(pixel, middle), middle) / camera.grid_step) * camera.grid_step
        if (z_range := view.state.display.z_range) and not z_range.low <= middle[2] + by[2] <= z_range.high:
            by[2] = depth_near(view.screen_geometry, pixel)[2] - fragment.crossings[0].z
        return as_point(by)


def _items_text(items: list[Item]) -> str:
    if len(items) == 1:
        return items[0].kind
    return " and ".join(wording.counted(count, kind) for kind, count in Counter(item.kind for item in items).items())


def fill_menu(menu: QMenu, actions: Iterable[QAction | None]) -> QMenu:
    """Add the actions to the menu, with a separator for each None, and return the menu."""
    for action in actions:
        menu.addAction(action) if action else menu.addSeparator()
    return menu


class ContextMenu(QMenu):
    """The menu of a right click, with what can be done to the item that was clicked."""

    def __init__(
        self, view: NetworkView, place: QPoint | None, edit_commands: EditCommands, general: list[QAction | None]
    ) -> None:
        super().__init__(view)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._view, self._workspace = view, view.workspace
        pixel = None if place is None else (place.x(), place.y())
        under = picking.items_at(view.screen_geometry, pixel) if pixel else list(self._workspace.selection.items)
        if under and not set(under) & set(self._workspace.selection.items):
            self._workspace.select(under[:1])
        if not under:
            fill_menu(self, [edit_commands.paste, edit_commands.select_all, None, *general])
        else:
            if pixel and under[0].kind == "heading":
                self._add_shape_edits(pixel)
            self._add_heading_edits(self._workspace.selection.ids("heading"))
            self._add_job_edits(self._workspace.selection.ids("job"))
            self._add_work_edits(self._workspace.selection.work)
            self._add_crossing_edits(self._workspace.selection.ids("crossing"))
            fill_menu(
                self, [None, edit_commands.cut, edit_commands.copy, edit_commands.duplicate, edit_commands.delete]
            )
        self.popup(view.viewport().mapToGlobal(view.viewport().rect().center() if place is None else place))

    def _add_shape_edits(self, pixel: Pixel) -> None:
        view = self._view
        spot = picking.spot_of(view.screen_geometry, pixel, self._workspace.selection.ids("heading"))
        target = Snapper(view.screen_geometry, view.state.display.snap_to_grid).on_heading(spot, pixel)
        where = (spot.heading, (target.spot or spot).leg, target.point)
        self._add_edit("&Split here", "Split heading", lambda project: edits.split_heading(project, *where)[0])
        if bend := picking.bend_at(view.screen_geometry, pixel, spot.heading):
            self._add_edit("Remove &bend", "Remove bend", lambda project: edits.remove_bend(project, *bend))
        else:
            self._add_edit("Add &bend here", "Add bend", lambda project: edits.add_bend(project, *where))
        self.addSeparator()

    def _add_heading_edits(self, ids: list[str]) -> None:
        if not ids:
            return
        headings = [self._workspace.project.heading_by_id[name] for name in ids]
        update = partial(edits.update, kind="heading", ids=ids)
        driven, one_way = all(each.driven for each in headings), all(each.one_way for each in headings)
        self._add_edit("Driven &already", "Change driven", partial(update, driven=not driven), checked=driven)
        self._add_edit("&One way", "Change one way", partial(update, one_way=not one_way), checked=one_way)
        self._add_edit("&Reverse direction", "Reverse direction", partial(edits.reverse_headings, heading_ids=ids))
        if any(each.via for each in headings):
            self._add_edit("Strai&ghten", "Straighten", partial(update, via=()))
        pins, pinned = self.addMenu("&Pin to machine"), {each.machine for each in headings}
        for machine in (None, *self._workspace.project.machine_by_id):
            text, name = (
                (escape_mnemonics(shortened(machine)), "Pin to machine") if machine else ("Any machine", "Unpin")
            )
            self._add_edit(text, name, partial(update, machine=machine), checked=pinned == {machine}, menu=pins)

    def _add_job_edits(self, ids: list[str]) -> None:
        if ids:
            done = all(self._workspace.project.job_by_id[name].done for name in ids)
            self._add_edit(
                "Do&ne already", "Change done", partial(edits.update, kind="job", ids=ids, done=not done), checked=done
            )

    def _add_work_edits(self, ids: list[str]) -> None:
        if not ids:
            return
        self.addAction(make_action(self, "Pick pr&edecessors…", partial(self._pick_predecessors, ids)))
        if any(self._workspace.project.work_by_id[name].after for name in ids):
            clear = partial(edits.update_work, changes={name: {"after": ()} for name in ids})
            self._add_edit("C&lear predecessors", "Clear predecessors", clear)
        fill_menu(self, [None, *self._workspace.plan_actions, None])

    def _add_crossing_edits(self, ids: list[str]) -> None:
        if not ids:
            return
        access = all(self._workspace.project.crossing_by_id[name].access for name in ids)
        change = partial(edits.update, kind="crossing", ids=ids, access=not access)
        self._add_edit("Access (s&haft or portal)", "Change access", change, checked=access)
        if len(ids) == 1:
            tip = "A stope, a longwall panel or other work that needs no machine, and starts once this crossing is open"
            self.addAction(make_action(self, "Add a &job here", partial(self._add_job, ids[0]), tip=tip))
        if len(ids) == 2:
            merge = partial(edits.merge_crossings, into={ids[1]: ids[0]})
            self._add_edit(f"&Merge into {escape_mnemonics(shortened(ids[0]))}", "Merge crossings", merge)

    def _add_edit(
        self, text: str, name: str, change: Change, *, checked: bool | None = None, menu: QMenu | None = None
    ) -> None:
        view = self._view

        def edit() -> None:
            with view.state.reporting_refusals():
                view.workspace.document.edit(name, change(view.workspace.project))

        action = make_action(self, text, edit, checkable=checked is not None)
        action.setChecked(bool(checked))
        (menu or self).addAction(action)

    def _add_job(self, crossing: str) -> None:
        with self._view.state.reporting_refusals():
            project, job = edits.add_job(self._workspace.project, at=crossing)
            self._workspace.document.edit("Add job", project)
            self._workspace.select([Item("job", job)])

    def _pick_predecessors(self, ids: list[str]) -> None:
        workspace = self._workspace

        def toggle(picked: str) -> None:
            workspace.document.edit("Change predecessors", edits.toggle_predecessor(workspace.project, ids, picked))

        workspace.pick_headings("Click each heading or job that must be finished first; Esc when done", toggle)
