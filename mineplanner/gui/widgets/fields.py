"""Fields that show their unit, and explain a refused value in place."""

import datetime as dt
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QDate, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QColor, QFocusEvent, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QCalendarWidget,
    QLineEdit,
    QMenu,
    QWidget,
    QWidgetAction,
)

from mineplanner.gui.theme import colours, icon
from mineplanner.gui.widgets.labels import Note
from mineplanner.gui.widgets.layouts import vbox
from mineplanner.gui.widgets.notations import Notation, date_notation, moment_notation, number_notation
from mineplanner.gui.widgets.painting import painter_on
from mineplanner.model.calendar import Calendar
from mineplanner.model.problems import InputError

HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)

WidgetT = TypeVar("WidgetT", bound=QWidget)


def named(widget: WidgetT, name: str) -> WidgetT:
    """Return the widget, after giving it a name for screen readers."""
    widget.setAccessibleName(name)
    return widget


def as_sentence(error: InputError) -> str:
    """Return the error's first problem as a sentence."""
    text = str(error.problems[0])
    return text[0].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


class Field(QWidget):
    """A line of text that is read by a `Notation`.

    `committed` carries a valid value when the user has changed the text, and presses Enter or leaves the field.
    """

    committed = Signal(object)

    def __init__(self, notation: Notation, value: Any = None, *, name: str = "", hint: str = "") -> None:
        super().__init__()
        self.notation = notation
        self._value = value
        self.edit = _LineEdit(self)
        self.edit.setAccessibleName(name)
        self.edit.setPlaceholderText(hint)
        self.refusal = Note(role="error")
        self.setLayout(vbox(self.edit, self.refusal, spacing=2))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # otherwise a label's Alt+letter would skip the field
        self.setFocusProxy(self.edit)
        self.edit.editingFinished.connect(self.commit)
        self.set_value(value)

    @property
    def is_changed(self) -> bool:
        """Whether it holds text that has not been accepted."""
        return self.edit.text() != self._accepted_text or self._is_cleared

    def value(self) -> Any:
        """Return the last valid value. A dialog calls `commit` first."""
        return self._value

    def set_value(self, value: Any) -> None:
        self._value = value
        self._is_mixed = self._is_cleared = False
        self._accepted_text = self.notation.written(value) if self.edit.hasFocus() else self.notation.shown(value)
        if self.edit.text() != self._accepted_text:
            self.edit.setText(self._accepted_text)
            self.edit.setCursorPosition(len(self._accepted_text) if self.edit.hasFocus() else 0)
        self.refuse("")

    def set_mixed(self) -> None:
        """Show a blank for items whose values differ. Delete then clears the value of them all."""
        self.set_value(None)
        self._is_mixed = True

    def revert(self) -> None:
        """Discard what was typed."""
        is_mixed = self._is_mixed
        self.set_value(self._value)
        self._is_mixed = is_mixed

    def clear_mixed(self) -> None:
        if self._is_mixed and not self.edit.text():
            self._is_cleared = True
            self.commit()

    def set_notation(self, notation: Notation) -> None:
        """Use another notation, from the next value on."""
        self.notation = notation
        self.edit.make_room_for_unit()

    def enter(self, value: Any) -> None:
        """Commit a value as if the user had typed it."""
        self.edit.setText(self.notation.written(value))
        self._is_cleared = self._is_mixed
        self.commit()

    def add_button(self, icon_name: str, tip: str, pressed: Callable[[], None], key: str = "Alt+Down") -> QAction:
        """Add a button inside the field, with `key` as its shortcut."""
        action = self.edit.addAction(icon(icon_name, "muted"), QLineEdit.ActionPosition.TrailingPosition)
        action.setToolTip(f"{tip} ({key})")
        action.setShortcut(key)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: pressed())
        return action

    def drop_down(self, menu: QMenu) -> None:
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.edit.mapToGlobal(self.edit.rect().bottomLeft()))

    def commit(self, *, strictly: bool = False) -> bool:
        """Read what is typed, and return whether the field is valid. `strictly` also checks an untouched blank."""
        if not self.is_changed and (self._value is not None or not strictly):
            self.refuse("")
            return True
        try:
            value = self.notation.read(self.edit.text())
        except InputError as error:
            self.refuse(str(error))
            return False
        typed, before = self.edit.text(), self._value
        self.set_value(value)
        self.committed.emit(value)
        if reason := self.refusal.text():  # a listener has refused it
            self.set_value(before)
            self.edit.setText(typed)
            self.refuse(reason)
        return not reason

    def refuse(self, reason: str) -> None:
        """Show why the text is refused, or clear the message if `reason` is empty."""
        self.refusal.show_text(reason)
        self.edit.setAccessibleDescription(reason)
        self.edit.update()


class NumberField(Field):
    """A number of a `kind` from `model.values`, such as `Positive`. If it is optional, a blank means None."""

    def __init__(
        self, kind: Any, unit: str = "", value: float | None = None, *, name: str = "", optional: bool = False
    ) -> None:
        notation = number_notation(kind, unit)
        super().__init__(notation.or_blank() if optional else notation, value, name=name)


class DateField(Field):
    """A date that is typed, or picked from a calendar."""

    def __init__(self, value: Any = None, *, name: str = "", notation: Notation | None = None) -> None:
        super().__init__(notation or date_notation(), value, name=name)
        self.picker = self.add_button("calendar-month-outline", "Pick a date", self._open_picker)

    def _picker_date(self) -> dt.date:
        return self._value if isinstance(self._value, dt.date) else dt.date.today()

    def _open_picker(self) -> None:
        menu = QMenu(self)
        day = self._picker_date()
        months = QCalendarWidget(selectedDate=QDate(day.year, day.month, day.day))
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(months)
        menu.addAction(holder)
        for signal in (months.clicked, months.activated):
            signal.connect(menu.close)
            signal.connect(self._enter_picked)
        self.drop_down(menu)
        months.setFocus()

    def _enter_picked(self, day: QDate) -> None:
        self.enter(dt.date(day.year(), day.month(), day.day()))


class MomentField(DateField):
    """A date or a number of working days. Unless it is `required`, a blank means None."""

    def __init__(
        self, calendar: Callable[[], Calendar | None], value: Any = None, *, name: str = "", required: bool = False
    ) -> None:
        notation = moment_notation(calendar)
        super().__init__(value, name=name, notation=notation if required else notation.or_blank())
        self.picker.setVisible(calendar() is not None)
        self._calendar = calendar

    def _picker_date(self) -> dt.date:
        calendar = self._calendar()
        if calendar is None or isinstance(self._value, dt.date):
            return super()._picker_date()
        return calendar.end_date(self._value or 0)


class _LineEdit(QLineEdit):
    """A field's line edit. It shows the value rounded and grouped, and in full while it has the focus."""

    UNIT_GAP = 6

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._field = field
        self.make_room_for_unit()

    def make_room_for_unit(self) -> None:
        unit = self._field.notation.unit
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(unit) + self.UNIT_GAP if unit else 0, 0)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            if self._is_revert_key(event):
                event.accept()
                return True
            if not self._field.is_changed and any(map(event.matches, HISTORY_KEYS)):
                return False  # with nothing typed, Undo and Redo act on the project
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._is_revert_key(event):
            self._field.revert()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and not self.text():
            self._field.clear_mixed()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._rewrite()
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._rewrite()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with painter_on(self) as painter:
            painter.setPen(QColor(colours().muted))
            alignment = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect().adjusted(0, 0, -self.UNIT_GAP, 0), alignment, self._field.notation.unit)
            if self._field.refusal.text():
                painter.setPen(QColor(colours().error))
                painter.drawRoundedRect(self.rect().adjusted(0, 0, -1, -1), 2, 2)

    def _is_revert_key(self, event: QEvent) -> bool:
        return isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self._field.is_changed

    def _rewrite(self) -> None:
        if not self._field.is_changed:
            self._field.revert()


def commit_typing(window: QWidget) -> None:
    """Commit the text that is being typed in the window's focused field or table cell."""
    line = window.focusWidget()
    holder = line.parentWidget() if isinstance(line, QLineEdit) else None
    if isinstance(holder, Field):
        holder.commit()
    elif holder and isinstance(view := holder.parentWidget(), QAbstractItemView):
        view.commitData(line)
        view.closeEditor(line, QAbstractItemDelegate.EndEditHint.NoHint)


class TypingCommitter(QObject):
    """An event filter for the window, its menu bar and its tool buttons, which commits typing before a command.

    Qt leaves the focus in the field when a shortcut, a menu or a tool button is used, so the field would not commit.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_click = event.type() == QEvent.Type.MouseButtonPress and watched is not self._window
        if is_click or (event.type() == QEvent.Type.ShortcutOverride and _is_command(event)):
            commit_typing(self._window)
        return False


def _is_command(event: QEvent) -> bool:
    if not isinstance(event, QKeyEvent):
        return False
    is_letter = Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z
    with_control = event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier == Qt.KeyboardModifier.ControlModifier
    return Qt.Key.Key_F1 <= event.key() <= Qt.Key.Key_F12 or (is_letter and with_control)
