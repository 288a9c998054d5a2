"""A file's findings are the same whichever files are named, so the pre-commit hook agrees with CI."""

import re
from pathlib import Path

import pytest

from floundercheck.lint.project.discovery import EXTENSIONS

HOOKS = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text()
SUM = "sum([A, B], S) :- freeze(S, S is A + B)."
MODULE = f":- module(sums, [sum/2]).\n{SUM}"
GO = "go :- sum([1, 2], S), print(S)."
STUCK = "stuck :- freeze(_, true)."
# In each, only the call in another file shows that the fault in sums.pl is an error.
PROJECTS = {
    "path": {"src/sums.pl": MODULE, "app.pl": f":- use_module(src/sums).\n{GO}"},
    "second loader": {
        "sums.pl": MODULE,
        "a.pl": ":- use_module(sums).",
        "b.pl": f":- use_module(sums).\n{GO}",
    },
    "pack": {"pack.pl": "", "prolog/sums.pl": MODULE, "t/a.plt": f":- use_module(library(sums)).\n{GO}"},
    "library at the root": {
        "sums.pl": MODULE,
        "t/old/sums.pl": ":- module(sums, [sum/2]).\nsum(_, 0).",
        "t/a.pl": f":- use_module(library(sums)).\n{GO}",
    },
    "library of a library": {
        "lib/sums.pl": MODULE,
        "lib/all.pl": ":- module(all, []).\n:- reexport(library(sums)).",
        "t/a.pl": f":- use_module(library(all)).\n{GO}",
    },
    "alias": {"src/sums.pl": MODULE, "a.pl": f"file_search_path(own, src).\n:- use_module(own(sums)).\n{GO}"},
    "computed name": {
        "src/sums.pl": MODULE,
        "a.pl": f":- atom_concat('src/', sums, F), use_module(F).\n{GO}",
    },
    "never loaded": {"src/sums.pl": SUM, "app/main.pl": GO},
    "preloaded": {"floundercheck.toml": 'preload = ["sums.pl"]', "sums.pl": MODULE, "app/main.pl": GO},
    "inner project": {
        "p/floundercheck.toml": "",
        "p/sums.pl": MODULE,
        "a.pl": f":- use_module(p/sums).\n{GO}",
    },
    "sibling project": {
        "p/floundercheck.toml": "",
        "p/sums.pl": MODULE,
        "q/floundercheck.toml": 'libraries = ["../p"]',
        "q/a.pl": f":- use_module(library(sums)).\n{GO}",
    },
}


@pytest.fixture
def repository(project):
    return project.write({".git/HEAD": ""})


def hook(project, *names):
    return project.lint(*re.search(r"entry: floundercheck lint (.*)", HOOKS)[1].split(), *names)


def findings_in(result, path):
    return [each for each in result.json["findings"] if each["path"] == path]


@pytest.mark.parametrize("kind", PROJECTS)
def test_a_file_named_alone_has_the_findings_that_a_search_gives_it(repository, kind):
    files = PROJECTS[kind] | {"apart.pl": STUCK}
    whole = repository.write(files).lint()
    faulty = next(name for name in files if name.endswith("sums.pl"))
    assert [each["severity"] for each in findings_in(whole, faulty)] == ["error"]
    for name in (each for each in files if each.endswith(EXTENSIONS)):
        assert findings_in(hook(repository, name), name) == findings_in(whole, name)
    assert [path for path, _, _ in hook(repository, faulty).found] == [faulty]
    assert findings_in(repository.lint(str(Path(faulty).parent)), faulty) == findings_in(whole, faulty)


def test_the_hook_fails_where_the_changed_file_breaks_another(repository):
    app = f":- use_module(lib).\ngo :- freeze(X, print(X)), fill(a, X).\n{STUCK}\nbroken :- ."
    repository.write({"app.pl": app, "lib.pl": ":- module(lib, [fill/2]).\nfill(K, V) :- atom(K), print(V)."})
    result = hook(repository, "lib.pl")
    assert (result.status, result.found) == (1, [("app.pl", 2, "never-woken")])
    assert result.json["summary"]["files"] == 1


def test_the_hook_takes_the_files_that_a_search_takes(repository):
    names = [
        f"{folder}a{case(end)}" for end in EXTENSIONS for case in (str, str.upper) for folder in ("", ".x/")
    ]
    repository.write(dict.fromkeys([*names, "a.plx", ".a.pl"], STUCK))
    files, exclude = (re.search(rf"{key}: (\S+)", HOOKS)[1] for key in ("files", "exclude"))
    taken = {
        name for name in [*names, "a.plx", ".a.pl"] if re.search(files, name) and not re.search(exclude, name)
    }
    assert taken == {path for path, _, _ in repository.lint().found} and len(taken) == 2 * len(EXTENSIONS)


def test_a_configured_model_is_checked_when_a_file_that_it_loads_changes(repository):
    configuration = '[[models]]\nfiles = ["a.pl"]\nmodel = "a.model"'
    files = {
        "floundercheck.toml": configuration,
        "a.model": "p_f(X) = X in v.",
        "a.pl": ":- [b].\np(X) :- q(X, _).",
    }
    repository.write(files | {"b.pl": "q(_, Y) :- freeze(Y, true).", "c.pl": "c."})
    assert "model-violated" in [rule for *_, rule in hook(repository, "b.pl").found]
    assert hook(repository, "c.pl").found == []
