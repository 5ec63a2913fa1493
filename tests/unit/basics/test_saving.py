"""A file is replaced whole or not at all, and stays the kind of file that it was."""

import os
import stat

import pytest

from spec.basics import saving

posix = pytest.mark.skipif(os.name == "nt", reason="needs modes, links and pipes")


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "file").write_text("old")
    return path


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_the_mode_is_kept(old, mode):
    old.chmod(mode)
    saving.save(old, b"new")
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", mode)


@pytest.mark.parametrize("attempt", [saving.require_writable, lambda path: saving.save(path, b"")])
def test_a_read_only_file_and_a_folder_are_refused(old, attempt):
    old.chmod(0o444)
    with pytest.raises(PermissionError, match=r"read-only.*file"):
        attempt(old)
    with pytest.raises(IsADirectoryError):
        attempt(old.parent)
    assert (list(old.parent.iterdir()), old.read_text()) == ([old], "old")


def test_a_trial_leaves_nothing_behind(old):
    saving.require_writable(old)
    saving.require_writable(old.with_name("new"))
    assert (list(old.parent.iterdir()), old.read_text()) == ([old], "old")


@posix
def test_a_link_is_followed(old):
    (link := old.with_name("link")).symlink_to(old)
    saving.save(link, b"new")
    assert (link.is_symlink(), old.read_text()) == (True, "new")


@posix
def test_a_pipe_is_written_to_and_is_not_waited_for(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with pytest.raises(OSError, match="pipe"):
        saving.save(pipe, b"lost")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        saving.save(pipe, b"new")
        assert (reader.read(), pipe.is_fifo()) == (b"new", True)
