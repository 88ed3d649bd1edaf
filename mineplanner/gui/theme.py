"""The light and dark themes: their colours, and icons that follow them."""

from functools import cache
from typing import Literal, NamedTuple

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from mineplanner.gui.settings import read_setting

ThemeChoice = Literal["system", "light", "dark"]
THEMES: dict[ThemeChoice, str] = {"system": "Like the &system", "light": "&Light", "dark": "&Dark"}


class Colours(NamedTuple):
    window: str
    base: str
    stripe: str
    text: str
    muted: str
    grid: str
    line: str
    accent: str
    good: str
    warning: str
    error: str


LIGHT = Colours(
    window="#F1F2F4", base="#FFFFFF", stripe="#F6F7F9", text="#1D2126", muted="#636B75", grid="#E3E6EA",
    line="#B4BAC2", accent="#1667C1", good="#1B7A43", warning="#9A6200", error="#C22A1C",
)  # fmt: skip
DARK = Colours(
    window="#2A2D32", base="#1D1F23", stripe="#24272B", text="#E4E7EB", muted="#9AA2AC", grid="#31353B",
    line="#555C66", accent="#5AA7F5", good="#5CC98A", warning="#E8B04A", error="#FF7B6E",
)  # fmt: skip
DARK_SELECTION = "#2B65A3"  # whole rows in the accent would glare

# Icons read these as they paint, so changing them in place recolours every icon that has been handed out.
_ICON_COLOURS = {role: QColor(colour) for role, colour in LIGHT._asdict().items()}


def is_dark() -> bool:
    return QGuiApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def colours() -> Colours:
    """Return the current colours. Call it while painting, or again on `Workspace.theme_changed`."""
    return DARK if is_dark() else LIGHT


@cache
def icon(name: str, role: str = "text") -> QIcon:
    """Return a Material Design icon, such as "folder-open-outline". `role` names a field of `Colours`."""
    result: QIcon = qtawesome.icon(f"mdi6.{name}", color=_ICON_COLOURS[role], color_disabled=_ICON_COLOURS["line"])
    return result


def chosen_theme() -> ThemeChoice:
    stored = read_setting("theme", "")
    return next((choice for choice in THEMES if choice == stored), "system")


def apply_theme(choice: ThemeChoice) -> None:
    hints = QGuiApplication.styleHints()
    schemes = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes[choice])  # title bars and the system's dialogs
    wants_dark = choice == "dark" or (choice == "system" and hints.colorScheme() == Qt.ColorScheme.Dark)
    theme = DARK if wants_dark else LIGHT
    for role, colour in theme._asdict().items():
        _ICON_COLOURS[role].setRgba(QColor(colour).rgba())
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")  # the one style that honours a palette on every system
    QApplication.setPalette(_palette(theme))
    # Fusion outlines boxes in a darker shade of the window's colour, which cannot be seen in the dark.
    outlined = _palette(theme)
    outlined.setColor(QPalette.ColorRole.Window, QColor(theme.muted if wants_dark else theme.window))
    for widget_class in ("QCheckBox", "QRadioButton", "QTableView", "QTreeView"):
        QApplication.setPalette(outlined, widget_class)  # type: ignore[call-overload, arg-type, unused-ignore]


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    text_roles = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    by_role = {
        **dict.fromkeys(text_roles, theme.text),
        **dict.fromkeys((role.Base, role.ToolTipBase), theme.base),
        **dict.fromkeys((role.Accent, role.Link, role.LinkVisited), theme.accent),
        role.Highlight: DARK_SELECTION if theme is DARK else theme.accent,
        role.HighlightedText: LIGHT.base,
        role.AlternateBase: theme.stripe,
        role.PlaceholderText: theme.muted,
        role.Mid: theme.line,
    }
    for part, colour in by_role.items():
        palette.setColor(part, QColor(colour))
    faded = QColor(theme.muted)
    faded.setAlpha(170)
    for part in text_roles:
        palette.setColor(QPalette.ColorGroup.Disabled, part, faded)
    palette.setColor(QPalette.ColorGroup.Disabled, role.Base, QColor(theme.window))
    return palette
