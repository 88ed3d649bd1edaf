import errno
import os
import stat
import subprocess
import sys

import pytest

from mineplanner.files import storage
from mineplanner.model.problems import InputError
from tests.mines import ROOT

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "Szyb północny.mineplan"
    path.write_bytes(b"old")
    return path


@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.replace"])
def test_a_save_that_fails_leaves_the_old_file_and_no_draft(old, monkeypatch, step):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(step, fail)
    with pytest.raises(InputError, match=r"północny\.mineplan: cannot be written: No space left"):
        storage.write_bytes(old, b"new")
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])


def test_a_program_that_dies_halfway_leaves_the_old_file(old):
    script = """import os, sys
from mineplanner.files.storage import replacing
with replacing(sys.argv[1]) as draft:
    draft.write_bytes(b"ne")
    os._exit(9)"""
    assert subprocess.run([sys.executable, "-c", script, old], cwd=ROOT).returncode == 9
    assert old.read_bytes() == b"old"


@posix_only
def test_a_save_keeps_links_and_permissions(old):
    old.chmod(0o640)
    link = old.with_name("link.mineplan")
    link.symlink_to(old)
    storage.write_bytes(link, b"new")
    assert (link.is_symlink(), old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (True, b"new", 0o640)


@posix_only
def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe.json")
    with pytest.raises(InputError, match="not an ordinary file"):
        storage.write_bytes(tmp_path / "pipe.json", b"new")
    assert (tmp_path / "pipe.json").is_fifo()


@posix_only
def test_a_link_that_leads_to_itself(tmp_path):
    (tmp_path / "loop").symlink_to(tmp_path / "loop")
    with pytest.raises(InputError, match="cannot be written"):
        storage.require_writable(tmp_path / "loop")


@pytest.mark.parametrize("locked", ["file", "folder"])
def test_a_read_only_place_is_refused(old, monkeypatch, locked):
    # Root may write anywhere, so the system's answer is put in its place.
    denied, access = old if locked == "file" else old.parent, os.access
    monkeypatch.setattr(os, "access", lambda path, mode: access(path, mode) and (path, mode) != (denied, os.W_OK))
    with pytest.raises(InputError, match="is read-only"):
        storage.write_bytes(old, b"new")
    assert old.read_bytes() == b"old"


@pytest.mark.parametrize(
    ("name", "cause"), [("missing/plan.json", "does not exist"), ("", "is a folder"), ("x" * 300, ""), ("a\0b", "")]
)
def test_a_place_that_cannot_be_written_is_refused_beforehand(tmp_path, name, cause):
    with pytest.raises(InputError, match=f"cannot be written: .*{cause}"):
        storage.require_writable(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("missing", "cannot be read"), ("", "is a folder"), ("x" * 300, "cannot be read"), ("a\0b", "cannot be read")],
)
def test_a_file_that_cannot_be_read(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        storage.read_bytes(tmp_path / name)


def test_a_file_past_the_limit_is_refused(old):
    os.truncate(old, storage.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 100 MB"):
        storage.read_bytes(old)


@pytest.mark.parametrize("step", ["open", "rename"])
def test_a_file_that_another_program_holds_is_found_beforehand(old, monkeypatch, step):
    # Windows answers so to Excel's lock on writing, and to a viewer's on replacing.
    def refuse(*_):
        raise PermissionError(errno.EACCES, "The process cannot access the file")

    monkeypatch.setattr(f"pathlib.Path.{step}", refuse)
    with pytest.raises(InputError, match="is open in another program, such as Excel"):
        storage.require_writable(old)


def test_asking_whether_a_file_can_be_written_changes_nothing(old):
    before = old.stat().st_mtime_ns
    storage.require_writable(old)
    assert (old.stat().st_mtime_ns, list(old.parent.iterdir())) == (before, [old])
