"""Files as people save them."""

import codecs
import io
import random
import subprocess

import pytest

from floundercheck.program.load.loader import load
from floundercheck.syntax.decoding import MAX_FILE_BYTES, decode, read_source
from floundercheck.syntax.places import InputError

TEXT = "% café\np('Été').\n"


@pytest.mark.parametrize("ending", ["", "\x1a"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "utf-16-be", "cp1252"])
def test_every_way_of_saving_gives_the_same_text(codec, newline, ending):
    named = codec if codec in ("utf-16-be", "cp1252") else None
    assert decode("t.pl", (TEXT.replace("\n", newline) + ending).encode(codec), named).text == TEXT


@pytest.mark.parametrize(
    ("data", "encoding", "text"),
    [
        (b"", None, ""),
        (b"a.", None, "a."),
        (b"'\x80'.", "cp1252", "'€'."),
        (b"% \xe9\n\xc3\xa9.", None, "% \udce9\né."),
        (b"% \xe9\n\xc3\xa9.", "utf-8", "% \udce9\né."),
        (b"% \0\na.", None, "% \0\na."),
        (b"'\xc1'.", "koi8-r", "'а'."),
        (b"'\xc3\xa9'.", "iso_latin_1", "'Ã©'."),
        (codecs.BOM_UTF8 + b"'\xc3\xa9'.", "latin-1", "'é'."),
        (b"\xc3\xa9.\n:- encoding(iso_latin_1).\n\xc3\xa9.", None, "é.\n:- encoding(iso_latin_1).\nÃ©."),
        (b"% :- encoding(iso_latin_1).\n\xc3\xa9.", None, "% :- encoding(iso_latin_1).\né."),
    ],
)
def test_which_encoding_applies(data, encoding, text):
    assert decode("t.pl", data, encoding).text == text


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (TEXT.encode("utf-16-le"), None, "UTF-16 with no byte-order mark, give --encoding"),
        (TEXT.encode("utf-16")[:-1], None, "t.pl: is not valid utf-16-le"),
        (b"a.\n:- encoding(klingon).", None, "t.pl:2:1: unknown encoding 'klingon'"),
        (b"a.", "base64", "unknown encoding 'base64'"),
        (b"\x7fELF\x02\x01\x01" + bytes(9), None, "t.pl: is a binary file"),
        pytest.param(bytes(5000), None, "t.pl: is a binary file", id="zeros"),
        pytest.param(random.Random(0).randbytes(5000), None, "t.pl: is a binary file", id="noise"),
    ],
)
def test_bytes_that_are_not_text_are_refused(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode("t.pl", data, encoding)


def test_files_that_cannot_be_used_are_refused(tmp_path):
    with open(tmp_path / "big.pl", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    causes = {
        "missing.pl": "no such file",
        ".": "is a directory",
        "big.pl": "limit",
        "big.pl/a": "cannot be read",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_source(str(tmp_path / name))


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_source("-").text == TEXT


LATIN = ":- encoding(iso_latin_1)."
PROLOGUES = [
    (LATIN, 2),
    (f"a. {LATIN}", 2),
    ("  :- /* old */ encoding( 'iso_latin_1' ) .", 2),
    (f"{LATIN}\n:- encoding(utf8).", 1),
    (f"/*\n{LATIN}\n*/", 1),
    (f'a("\n{LATIN}\n").', 1),
    (f"a\n{LATIN}", 1),
    (f":- if(fail).\n{LATIN}\n:- endif.", 1),
    (f":- if(fail).\n:- else.\n{LATIN}\n:- endif.", 2),
    (f":- if(true).\n:- else.\n:- if(true).\n{LATIN}\n:- endif.\n:- endif.", 1),
    (f":- if(current_prolog_flag(dialect, swi)).\n{LATIN}\n:- endif.", 2),
]


@pytest.mark.parametrize(("prologue", "length"), PROLOGUES)
def test_a_directive_counts_where_swi_prolog_reads_it(tmp_path, swipl, prologue, length):
    path = tmp_path / "t.pl"
    path.write_bytes(f":- encoding(utf8).\n{prologue}\nn('é').".encode())
    command = [swipl, "-g", "n(N), atom_length(N, L), write(L)", "-t", "halt", path]
    assert subprocess.run(command, capture_output=True, check=False).stdout == b"%d" % length
    assert len(read_source(str(path)).text.split("'")[-2]) == length


def test_a_directive_that_turns_out_to_be_skipped_is_an_error(tmp_path):
    path = tmp_path / "t.pl"
    path.write_bytes(f":- if(current_prolog_flag(dialect, yap)).\n{LATIN}\n:- endif.\nn('é').".encode())
    (error,) = load([str(path)], dialect="swi").diagnostics
    assert (error.place.line, error.severity) == (2, "error") and "--encoding" in error.message
    assert load([str(path)], dialect="swi", encoding="utf-8").diagnostics == []
