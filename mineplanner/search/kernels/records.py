"""The records that kernels work on, declared as classes so that mypy sees their fields.

A kernel's data is one record, whose tables are as long as the model's limits allow. It is passed as one pointer and
read at fixed offsets, which is much quicker than a tuple of arrays; rows that are never touched take no memory.
"""

import mmap
from typing import Annotated, Any, NewType, Protocol, TypeVar, cast, get_args, get_origin, get_type_hints, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
Short = NewType("Short", int)  # two bytes: enough for the row of any heading or job

# Not a plain -1, for which Numba would compile a second copy of each routine that it is passed to.
NONE = cast(int, np.int64(-1))
NEVER = np.inf

_DTYPES: dict[Any, DTypeLike] = {float: "f8", int: "i8", bool: "?", Short: "i2", np.uint64: "u8"}

Item = TypeVar("Item", covariant=True)


class Row:
    """Never instantiated: `new` gives a NumPy record with the same fields. A table's size is its annotation."""


RowType = TypeVar("RowType", bound=Row)


class Table(Protocol[Item]):
    """A NumPy array of `Item`. Python code takes slices and whole columns of it too."""

    @overload
    def __getitem__(self, key: int | tuple[int, int] | tuple[int, int, int], /) -> Item: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, key: str | slice | Array | tuple[Any, ...], /) -> Array: ...
    def __setitem__(self, key: Any, value: Any, /) -> None: ...
    def __len__(self) -> int: ...


def dtype_of(kind: Any) -> np.dtype[Any]:
    if get_origin(kind) is Annotated:
        table, *shape = get_args(kind)
        return np.dtype((dtype_of(*get_args(table)), tuple(shape)))
    if kind not in _DTYPES:
        fields = [(name, dtype_of(part)) for name, part in get_type_hints(kind, include_extras=True).items()]
        _DTYPES[kind] = np.dtype((np.record, np.dtype(fields, align=True)), align=True)
    return np.dtype(_DTYPES[kind])


def new_rows(kind: type[Row], count: int) -> Any:
    """Return an array, which is a `Table` of that kind to a kernel."""
    return np.zeros(count, dtype_of(kind))


def new(kind: type[RowType]) -> RowType:
    """Return a record with every field 0."""
    dtype = dtype_of(kind)
    # NumPy would ask for huge pages, each of which takes 2 MB and its time as soon as one row in it is touched.
    return cast(RowType, np.frombuffer(mmap.mmap(-1, dtype.itemsize, access=mmap.ACCESS_COPY), dtype)[0])


def boxed(record: RowType) -> Table[RowType]:
    """Return the array of one row that a new record lives in. Python passes it to a kernel far quicker."""
    return cast(Table[RowType], cast(np.record, record).base)
