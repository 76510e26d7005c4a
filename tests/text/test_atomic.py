"""Drafts are private and synced, and a path that cannot be written is bad input."""

import os
import stat
import sys

import pytest

from milp_contract import InputError
from milp_contract.text.atomic import replacing, write_text

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions and links")


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.parametrize("old_mode", [None, 0o600, 0o664])
def test_a_draft_is_private_and_the_file_gets_the_permissions_it_had(tmp_path, old_mode):
    path, ordinary = tmp_path / "g.csv", tmp_path / "ordinary"
    ordinary.touch()
    if old_mode:
        path.touch()
        path.chmod(old_mode)
    with replacing(path) as draft:
        assert mode(draft) == 0o600
    assert mode(path) == (old_mode or mode(ordinary))


def test_the_draft_is_synced_before_the_rename_and_the_folder_after(tmp_path, monkeypatch):
    path, synced = tmp_path / "g.csv", []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((os.fstat(descriptor).st_ino, path.exists())))
    write_text(path, "text")
    assert synced == [(path.stat().st_ino, False), (tmp_path.stat().st_ino, True)]


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link.csv").symlink_to("g.csv")
    write_text(tmp_path / "link.csv", "text")
    assert (tmp_path / "link.csv").is_symlink() and (tmp_path / "g.csv").read_text() == "text"


@pytest.mark.parametrize("name", ["a.csv", "a.csv/g.csv"])
def test_a_loop_of_links_is_bad_input(tmp_path, name):
    (tmp_path / "a.csv").symlink_to("b.csv")
    (tmp_path / "b.csv").symlink_to("a.csv")
    with pytest.raises(InputError, match="symbolic links"):
        write_text(tmp_path / name, "text")
    assert [path.is_symlink() for path in tmp_path.iterdir()] == [True, True]
