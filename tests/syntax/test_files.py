"""What a process keeps of the files that it has read, and when it must not use that."""

import os

from floundercheck.syntax.files import Files
from floundercheck.syntax.reader import Reader, Syntax
from floundercheck.syntax.recent import Recent
from floundercheck.syntax.writer import write_term


def first_term(path, syntax=None):
    return next(Reader(Files().read(str(path)), syntax or Syntax())).term


def test_an_unchanged_file_is_parsed_once(tmp_path):
    (path := tmp_path / "a.pl").write_text("p(a).")
    assert first_term(path) is first_term(path)


def test_an_edit_is_seen_even_if_size_and_time_stay(tmp_path):
    (path := tmp_path / "a.pl").write_text("p(a).")
    before = path.stat()
    assert write_term(first_term(path)) == "p(a)"
    path.write_text("p(b).")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert write_term(first_term(path)) == "p(b)"


def test_other_operators_or_flags_give_another_reading(tmp_path):
    (path := tmp_path / "a.pl").write_text('a - b - "c".')
    syntax = Syntax()
    assert first_term(path, syntax).args[1] == "c"
    syntax.double_quotes = "atom"
    assert first_term(path, syntax).args[1].name == "c"
    syntax.operators.add(500, "xfy", "-")
    assert first_term(path, syntax).args[0].name == "a"


def test_what_was_used_longest_ago_goes_first():
    table = Recent(10)
    for key in "abc":
        table.put(key, key.upper(), 3)
    table.put("c", "new", 4)
    table.get("a")
    table.put("d", "D", 3)
    assert [table.get(key) for key in "abcd"] == ["A", None, "new", "D"]
