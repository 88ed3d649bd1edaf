"""Whatever has happened to the cache, a kernel gives the right answer, and the cache repairs itself."""

import numba
import numpy as np
import pytest

from mineplanner.search import cache, jit


def triple(number):
    return 3 * number


def is_loaded_from_cache(number=14):
    """Call the kernel as a new start of the program would, and return whether it came from a cache."""
    compiled = jit.kernel(triple)
    assert compiled(number) == 3 * number
    return bool(compiled.stats.cache_hits)


@pytest.fixture(autouse=True)
def user_folder(tmp_path, monkeypatch):
    for module in (cache, jit):
        monkeypatch.setattr(module, "user_folder", lambda package: tmp_path / "user")
    return tmp_path / "user"


@pytest.fixture
def shipped_file(user_folder, tmp_path, monkeypatch):
    """The kernel's file, moved to where the desktop app carries it."""
    is_loaded_from_cache()
    monkeypatch.setattr(cache, "SHIPPED_FOLDER", user_folder.rename(tmp_path / "shipped"))
    (path,) = cache.SHIPPED_FOLDER.iterdir()
    (cache.SHIPPED_FOLDER / cache.FEATURES_FILE).touch()
    return path


@pytest.mark.parametrize(
    "damage",
    [lambda old: b"junk", lambda old: b"", lambda old: old[: len(old) // 2], lambda old: old[:400] + b"0" + old[402:]],
    ids=["overwritten", "emptied", "cut short", "changed inside"],
)
def test_a_damaged_file_costs_one_compile(user_folder, damage):
    assert [is_loaded_from_cache(), is_loaded_from_cache()] == [False, True]
    (path,) = user_folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [is_loaded_from_cache(), is_loaded_from_cache()] == [False, True]


def test_a_cache_that_cannot_be_written_costs_a_compile_each_time(user_folder):
    user_folder.write_text("a file is in the way")
    assert [is_loaded_from_cache(), is_loaded_from_cache()] == [False, False]


def test_each_signature_has_its_own_code():
    assert [is_loaded_from_cache(number) for number in (14, 0.5, 14, 0.5)] == [False, False, True, True]


def test_a_shipped_kernel_loads_and_nothing_is_written(shipped_file, user_folder):
    assert is_loaded_from_cache()
    assert not user_folder.exists()


def test_a_damaged_shipped_kernel_is_compiled_once_into_the_users_folder(shipped_file):
    shipped_file.write_bytes(b"junk")
    assert [is_loaded_from_cache(), is_loaded_from_cache()] == [False, True]
    assert shipped_file.read_bytes() == b"junk"


def test_a_kernel_for_a_newer_processor_is_not_loaded(shipped_file):
    shipped_file.with_name(cache.FEATURES_FILE).write_text("a-new-instruction")
    assert [is_loaded_from_cache(), is_loaded_from_cache()] == [False, True]


def test_the_compiling_child_and_its_parent_give_a_kernel_the_same_file(monkeypatch):
    """The child shortens the `repr` of records, so a file's name must not depend on it."""
    dtype = np.dtype([("rows", [("length", "f8")], (3,))])

    def file_name():
        return jit._KernelCache(triple)._file_name([numba.from_dtype(dtype)])

    in_parent = file_name()
    monkeypatch.setattr(numba.types.Record, "__repr__", lambda self: "short")
    assert file_name() == in_parent
