"""Plan the development of a mine.

The names here are the whole public API; the modules below are free to change. They load when first used, so that
importing the package is instant, and nothing here needs Qt.
"""

from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

__all__ = [
    "Calendar",
    "Cost",
    "Crossing",
    "Drive",
    "Heading",
    "InputError",
    "Machine",
    "MachineType",
    "Problem",
    "Project",
    "Schedule",
    "Transport",
    "TransportRates",
    "check",
    "export",
    "load",
    "load_schedule",
    "save",
    "solve",
]

if TYPE_CHECKING:
    from mineplanner._api import (
        Calendar,
        Cost,
        Crossing,
        Drive,
        Heading,
        InputError,
        Machine,
        MachineType,
        Problem,
        Project,
        Schedule,
        Transport,
        TransportRates,
        check,
        export,
        load,
        load_schedule,
        save,
        solve,
    )
else:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'mineplanner' has no attribute {name!r}")
        from mineplanner import _api

        return getattr(_api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
