"""Whatever has become of the cache, a kernel gives the right answer, and the cache mends itself."""

import pytest

from mineplanner.search import jit


def triple(number):
    return 3 * number


@pytest.fixture
def compile_anew(tmp_path, monkeypatch):
    """As a new start of the program would. Gives whether the kernel came from the cache."""
    monkeypatch.setattr(jit, "cache_folder", lambda sources: tmp_path / "cache")

    def run():
        compiled = jit.kernel(triple)
        assert compiled(14) == 42
        return bool(compiled.stats.cache_hits)

    return run


@pytest.mark.parametrize(
    ("files", "damage"),
    [
        ("*.nbi", lambda content: b"junk"),
        ("*.nbc", lambda content: b""),
        ("*.nbc", lambda content: content[: len(content) // 2]),
        ("*.nbc", lambda content: content[:400] + bytes(64) + content[464:]),
    ],
    ids=["index overwritten", "emptied", "cut short", "a hole in the machine code"],
)
def test_a_damaged_cache_costs_one_compile(compile_anew, tmp_path, files, damage):
    assert [compile_anew(), compile_anew()] == [False, True]
    (path,) = (tmp_path / "cache").glob(files)
    path.write_bytes(damage(path.read_bytes()))
    assert [compile_anew(), compile_anew()] == [False, True]


def test_a_cache_that_cannot_be_written_costs_a_compile_each_time(compile_anew, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    assert [compile_anew(), compile_anew()] == [False, False]
