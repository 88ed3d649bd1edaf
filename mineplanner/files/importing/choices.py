"""How a choice of an import is declared. Its flag and its row in the preview both come from the declaration."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any


@dataclass(frozen=True)
class Choice:
    """The default tells its form: False is a switch, and {} a flag of `KEY=VALUE` that is given once for each key."""

    # In the preview; empty where a panel shows the choice, or where each key has a row of its own.
    label: str
    help: str
    # The values that are offered, each with its words in the preview. With a `metavar`, the flag takes others too.
    values: Mapping[str, str] = field(default_factory=dict)
    # A date, or a kind of number as in `model.values`.
    kind: Any = None
    unit: str = ""
    # Reads a flag's text in a way of its own, and raises `ValueError` with the reason.
    read: Callable[[str], Any] | None = None
    flag: str = ""
    repeated: bool = False
    metavar: str | None = None
    # What the command tells the user to add, where that is more than the flag and its values.
    answer: str = ""
    default: Any = None

    def answer_for(self, values: Mapping[str, str], key: str = "") -> str:
        """Return the flag that answers a question, as it would be typed."""
        if key:
            return f'{self.flag} "{key}={"|".join(values) or "…"}"'
        if self.metavar or not values:
            return self.answer or f"{self.flag} {self.metavar or ''}".strip()
        return self.answer or " or ".join(f"{self.flag} {value}" for value in values)


def choice(default: Any, label: str, help: str, **details: Any) -> Any:
    """Return a field for a dataclass of options."""
    metadata = {"choice": Choice(label, help, default=default, **details)}
    if isinstance(default, dict):
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


def choices_of(options: type) -> dict[str, Choice]:
    """Return the choices by their fields. A flag is named like its field, unless it says otherwise."""
    declared = {each.name: each.metadata["choice"] for each in fields(options)}
    return {name: replace(each, flag=each.flag or f"--{name.replace('_', '-')}") for name, each in declared.items()}
