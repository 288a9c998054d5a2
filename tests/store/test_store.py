import json
import multiprocessing
import random

import pytest

from floundercheck.lint.entries.entry import Origin
from floundercheck.lint.findings import Finding
from floundercheck.store import folder
from floundercheck.store.encoding import NotData, decode, encode
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.terms import Var

PLACE = Place("caf\udce9.pl", 1, 2, 3, 4)


def test_plain_data_comes_back_as_it_was():
    finding = Finding("rule", "error", PLACE, "\ud800\udc00", (Note(PLACE, "é"),))
    value = [1, True, 1.0, "1", None, (), [], [], {PLACE: {Origin.TEST}}, frozenset("a"), finding]
    decoded = decode(encode(value))
    assert repr(decoded) == repr(value) and decoded[6] is not decoded[7]


@pytest.mark.parametrize("value", [print, Var(), Place, ValueError()])
def test_other_values_are_refused(value):
    with pytest.raises(NotData):
        encode([value])


@pytest.mark.parametrize(
    "name", ["builtins:dict", "floundercheck.lint.job:inspect", "floundercheck.store.folder:Path", "print"]
)
def test_bytes_can_name_only_classes_of_plain_data(name):
    with pytest.raises(NotData):
        decode(json.dumps([name, [0], "list", [2, 1]]).encode())


def test_the_folder_stays_bounded_and_keeps_what_is_in_use(tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "MAX_BYTES", 200_000)
    (tmp_path / "notes.txt").write_text("the user's")
    store, chance = folder.Store(str(tmp_path)), random.Random(0)
    store.put("used", "often")
    for key in range(200):
        store.put(key, chance.randbytes(3000).hex())
        assert store.get("used") == "often"
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= folder.MAX_BYTES
    assert store.get(0) is None and store.get(199) and (tmp_path / "notes.txt").exists()


def write_and_read(path, number):
    store = folder.Store(path)
    for _ in range(100):
        store.put("key", [number] * 2000)
        assert store.get("key") in ([each] * 2000 for each in range(3))


def test_processes_can_share_a_folder(tmp_path):
    start = multiprocessing.get_context("fork").Process
    processes = [start(target=write_and_read, args=(str(tmp_path), number)) for number in range(3)]
    for each in processes:
        each.start()
    assert [each.join() or each.exitcode for each in processes] == [0, 0, 0]
