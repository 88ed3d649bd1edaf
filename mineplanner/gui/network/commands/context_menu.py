"""The menu of a right click: what can be done to the thing that was clicked."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from mineplanner.gui.actions import make_action
from mineplanner.gui.labels import menu_text
from mineplanner.gui.network import hits
from mineplanner.gui.network.camera import Pixel
from mineplanner.gui.network.commands.edit import EditCommands
from mineplanner.gui.network.painting.text import short
from mineplanner.gui.network.snapping import Snapper
from mineplanner.gui.network.view import NetworkView
from mineplanner.model import edits
from mineplanner.model.problems import Item
from mineplanner.model.project import Project

Change = Callable[[Project], Project]


def fill_menu(menu: QMenu, actions: Iterable[QAction | None]) -> QMenu:
    """Add the actions to the menu, with a separator for each None, and return the menu."""
    for action in actions:
        menu.addAction(action) if action else menu.addSeparator()
    return menu


class ContextMenu(QMenu):
    """The menu of a right click, with what can be done to the item that was clicked."""

    def __init__(
        self, view: NetworkView, place: QPoint | None, editing: EditCommands, general: list[QAction | None]
    ) -> None:
        super().__init__(view)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._view, self._workspace = view, view.workspace
        pixel = None if place is None else (place.x(), place.y())
        under = hits.items_at(view.frame, pixel) if pixel else list(self._workspace.selection.items)
        if under and not set(under) & set(self._workspace.selection.items):
            self._workspace.select(under[:1])
        if not under:
            fill_menu(self, [editing.paste, editing.select_all, None, *general])
        else:
            if pixel and under[0].kind == "heading":
                self._offer_shaping(pixel)
            self._offer_for_headings(self._workspace.selection.ids("heading"))
            self._offer_for_jobs(self._workspace.selection.ids("job"))
            self._offer_for_work(self._workspace.selection.work)
            self._offer_for_crossings(self._workspace.selection.ids("crossing"))
            fill_menu(self, [None, editing.cut, editing.copy, editing.duplicate, editing.delete])
        self.popup(view.viewport().mapToGlobal(view.viewport().rect().center() if place is None else place))

    def _offer_shaping(self, pixel: Pixel) -> None:
        view = self._view
        spot = hits.spot_of(view.frame, pixel, self._workspace.selection.ids("heading"))
        target = Snapper(view.frame, view.state.display.snap_to_grid).on_heading(spot, pixel)
        where = (spot.heading, (target.spot or spot).leg, target.point)
        self._offer("&Split here", "Split heading", lambda project: edits.split_heading(project, *where)[0])
        if bend := hits.bend_at(view.frame, pixel, spot.heading):
            self._offer("Remove &bend", "Remove bend", lambda project: edits.remove_bend(project, *bend))
        else:
            self._offer("Add &bend here", "Add bend", lambda project: edits.add_bend(project, *where))
        self.addSeparator()

    def _offer_for_headings(self, ids: list[str]) -> None:
        if not ids:
            return
        headings = [self._workspace.project.heading_by_id[name] for name in ids]
        update = partial(edits.update, kind="heading", ids=ids)
        driven, one_way = all(each.driven for each in headings), all(each.one_way for each in headings)
        self._offer("Driven &already", "Change driven", partial(update, driven=not driven), checked=driven)
        self._offer("&One way", "Change one way", partial(update, one_way=not one_way), checked=one_way)
        self._offer("&Reverse direction", "Reverse direction", partial(edits.reverse_headings, heading_ids=ids))
        if any(each.via for each in headings):
            self._offer("Strai&ghten", "Straighten", partial(update, via=()))
        pins, pinned = self.addMenu("&Pin to machine"), {each.machine for each in headings}
        for machine in (None, *self._workspace.project.machine_by_id):
            text, name = (menu_text(short(machine)), "Pin to machine") if machine else ("Any machine", "Unpin")
            self._offer(text, name, partial(update, machine=machine), checked=pinned == {machine}, menu=pins)

    def _offer_for_jobs(self, ids: list[str]) -> None:
        if ids:
            done = all(self._workspace.project.job_by_id[name].done for name in ids)
            self._offer(
                "Do&ne already", "Change done", partial(edits.update, kind="job", ids=ids, done=not done), checked=done
            )

    def _offer_for_work(self, ids: list[str]) -> None:
        if not ids:
            return
        self.addAction(make_action(self, "Pick pr&edecessors…", partial(self._pick_predecessors, ids)))
        if any(self._workspace.project.work_by_id[name].after for name in ids):
            clear = partial(edits.update_work, changes={name: {"after": ()} for name in ids})
            self._offer("C&lear predecessors", "Clear predecessors", clear)
        fill_menu(self, [None, *self._workspace.plan_actions, None])

    def _offer_for_crossings(self, ids: list[str]) -> None:
        if not ids:
            return
        access = all(self._workspace.project.crossing_by_id[name].access for name in ids)
        change = partial(edits.update, kind="crossing", ids=ids, access=not access)
        self._offer("Access (s&haft or portal)", "Change access", change, checked=access)
        if len(ids) == 1:
            tip = "A stope, a longwall panel or other work that needs no machine, and starts once this crossing is open"
            self.addAction(make_action(self, "Add a &job here", partial(self._add_job, ids[0]), tip=tip))
        if len(ids) == 2:
            merge = partial(edits.merge_crossings, into={ids[1]: ids[0]})
            self._offer(f"&Merge into {menu_text(short(ids[0]))}", "Merge crossings", merge)

    def _offer(
        self, text: str, name: str, change: Change, *, checked: bool | None = None, menu: QMenu | None = None
    ) -> None:
        view = self._view

        def edit() -> None:
            with view.state.explaining():
                view.workspace.document.edit(name, change(view.workspace.project))

        action = make_action(self, text, edit, checkable=checked is not None)
        action.setChecked(bool(checked))
        (menu or self).addAction(action)

    def _add_job(self, crossing: str) -> None:
        with self._view.state.explaining():
            project, job = edits.add_job(self._workspace.project, at=crossing)
            self._workspace.document.edit("Add job", project)
            self._workspace.select([Item("job", job)])

    def _pick_predecessors(self, ids: list[str]) -> None:
        workspace = self._workspace

        def toggle(picked: str) -> None:
            workspace.document.edit("Change predecessors", edits.toggle_predecessor(workspace.project, ids, picked))

        workspace.pick_headings("Click each heading or job that must be finished first; Esc when done", toggle)
