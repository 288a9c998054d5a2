import pytest
from support.editor import Editor


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Editor(tmp_path_factory.mktemp("workspace")) as editor:
        yield editor


@pytest.fixture
def editor(shared):
    """One server for most tests, with its workspace emptied after each."""
    yield shared
    for path in sorted(shared.root.rglob("*"), reverse=True):
        path.rmdir() if path.is_dir() and not path.is_symlink() else path.unlink()
    for name in list(shared._versions):
        shared.close(name)
    shared.edit("last.pl", "last.")
    shared.close("last.pl")
    assert not any(shared.diagnostics.values())
    shared.received.clear()
