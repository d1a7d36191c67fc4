"""A folder that is denied is found out at once, also on Windows."""

import errno
import os
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from eldlab import InputError
from eldlab.app.archive import writable_folder
from eldlab.app.launcher import _scratch_folder
from eldlab.locks import has_locks


@pytest.fixture
def denied(monkeypatch, tmp_path):
    """The working folder refuses new files, and `tempfile` believes that it is on Windows."""
    refusals = []

    def refusing(create):
        def refuse_or_create(path, *arguments, **options):
            if tmp_path not in Path(path).absolute().parents:
                return create(path, *arguments, **options)
            refusals.append(path)
            assert len(refusals) == 1, "it tried again"
            raise PermissionError(errno.EACCES, "Access is denied")

        return refuse_or_create

    windows = vars(os) | {"name": "nt", "O_TEMPORARY": 0}
    windows |= {"open": refusing(os.open), "mkdir": refusing(os.mkdir)}
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**windows))
    monkeypatch.setattr(tempfile, "TemporaryFile", tempfile.NamedTemporaryFile)
    monkeypatch.setattr(Path, "open", refusing(Path.open))
    return tmp_path


def test_a_denied_output_folder_is_refused(denied):
    with pytest.raises(InputError, match="Access is denied"):
        writable_folder(str(denied))


def test_a_denied_folder_is_not_tried_for_locks(denied):
    with pytest.raises(PermissionError):
        has_locks(denied)


def test_a_launcher_works_elsewhere_if_the_working_folder_is_denied(denied):
    with _scratch_folder() as scratch:
        assert denied not in Path(scratch).parents


def test_trying_a_folder_leaves_nothing_in_it():
    assert list(writable_folder("new").iterdir()) == []
