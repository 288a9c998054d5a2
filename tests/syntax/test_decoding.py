"""Files as people save them."""

import codecs
import io
import random

import pytest

from floundercheck.syntax.decoding import MAX_FILE_BYTES, decode, read_source
from floundercheck.syntax.places import InputError

TEXT = "% café\np('Été').\n"


@pytest.mark.parametrize("ending", ["", "\x1a"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_text(codec, newline, ending):
    assert decode("t.pl", (TEXT.replace("\n", newline) + ending).encode(codec)).text == TEXT


@pytest.mark.parametrize(
    ("data", "encoding", "text"),
    [
        (b"", None, ""),
        (b"a.", None, "a."),
        (b"'\x80'.", None, "'€'."),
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
        (b"a.\r\nb(\xe9).", "utf-8", "t.pl:2:3: byte 0xE9 is not valid utf-8"),
        (b"a.\n:- encoding(utf8).\n\xe9.", None, "t.pl:3:1: byte 0xE9 is not valid utf-8"),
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
