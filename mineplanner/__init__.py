"""Plan the development of a mine.

The names here are the whole public API; the submodules are private, and may change. Each name is loaded when it is
first used, so that importing the package is instant, and none of them needs Qt.
"""

from typing import TYPE_CHECKING, Any

__version__ = "1.1.0"

# ruff: noqa: F405
__all__ = [
    "Backdrop",
    "Calendar",
    "CapacityChange",
    "Cost",
    "Criterion",
    "Crossing",
    "Downtime",
    "Drive",
    "Heading",
    "HeadingProgress",
    "ImportDoubt",
    "ImportResult",
    "InputError",
    "Item",
    "Job",
    "JobProgress",
    "JobTask",
    "Machine",
    "MachineProgress",
    "MachineType",
    "Problem",
    "Progress",
    "Project",
    "Provenance",
    "Resource",
    "Result",
    "RiskStudy",
    "SavedPlan",
    "Schedule",
    "Shape",
    "Sharing",
    "Study",
    "Transport",
    "TransportRates",
    "Update",
    "assess_risk",
    "check",
    "compare_fleets",
    "export",
    "import_files",
    "load",
    "load_schedule",
    "optimise",
    "plot",
    "replan",
    "report",
    "retime",
    "save",
    "solve",
    "table",
]

if TYPE_CHECKING:
    from mineplanner._api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'mineplanner' has no attribute {name!r}")
        from mineplanner import _api

        return getattr(_api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
