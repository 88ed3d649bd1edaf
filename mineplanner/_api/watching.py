"""What a script hears while a search, a study or an import runs."""

from collections.abc import Callable
from dataclasses import dataclass, field

from mineplanner.model.schedule import Schedule


@dataclass(frozen=True)
class Update:
    """`fraction` of the work is done, as far as that can be told. A search also gives its `best` plan so far."""

    stage: str
    fraction: float
    best: Schedule | None = field(default=None, repr=False)


OnUpdate = Callable[[Update], object]


def tell(listener: OnUpdate | None, update: Update) -> None:
    if listener:
        listener(update)
