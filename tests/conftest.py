import importlib.util
import os
import shutil
import uuid
from pathlib import Path

import pytest
from support.judges import Judge

CURRENT_SWIPL = Path(__file__).parents[1] / ".judges" / "swipl" / "bin"


@pytest.fixture(scope="session", autouse=True)
def cache_home(tmp_path_factory):
    """No test touches the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(folder := tmp_path_factory.mktemp("cache")))
        yield folder


@pytest.fixture(autouse=True)
def empty_cache(cache_home, monkeypatch):
    """Nor does a test get the results of another."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache_home / uuid.uuid4().hex))


def missing(reason):
    """Without its judge a test is skipped, or in CI fails."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def swipl():
    """The path of SWI-Prolog."""
    return shutil.which("swipl") or missing("SWI-Prolog is not installed: apt-get install swi-prolog-nox")


@pytest.fixture(params=["system", "current"])
def each_swipl(request, monkeypatch):
    """Puts first on the PATH the system's SWI-Prolog, and then a current release, for `--confirm` to find."""
    if request.param == "system":
        request.getfixturevalue("swipl")
    elif (CURRENT_SWIPL / "swipl").exists():
        monkeypatch.setenv("PATH", str(CURRENT_SWIPL), prepend=os.pathsep)
    else:
        missing("a current SWI-Prolog is not installed: run .ci/judges")


@pytest.fixture(scope="session")
def nvim():
    """The path of Neovim."""
    return shutil.which("nvim") or missing("Neovim is not installed: apt-get install neovim")


@pytest.fixture(scope="session")
def gprolog():
    """The path of GNU Prolog."""
    return shutil.which("gprolog") or missing("GNU Prolog is not installed: apt-get install gprolog")


@pytest.fixture(scope="session")
def scryer():
    judge = Judge("scryer")
    return judge if judge.is_installed else missing("Scryer Prolog is not installed: run .ci/judges")


@pytest.fixture(scope="session")
def swi10():
    judge = Judge("swi")
    return judge if judge.is_installed else missing("SWI-Prolog 10 is not installed: run .ci/judges")


@pytest.fixture(scope="session")
def pyeda():
    """The extra `espresso`."""
    if not importlib.util.find_spec("pyeda"):
        missing("pyeda is not installed: EXTRAS=test,espresso scripts/test")
    return importlib.import_module("pyeda.inter")
