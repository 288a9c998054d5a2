"""The reader, judged by Scryer Prolog and SWI-Prolog 10. It must read what they read, and in the same way."""

from pathlib import Path

from floundercheck.program.core.dialects import SCRYER, SWI, initial_syntax
from floundercheck.syntax.places import InputError
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import variant_key
from floundercheck.syntax.writer import write_atom

TEXTS = Path(__file__).with_name("tricky_texts.txt").read_text(encoding="utf-8").splitlines()
TEXTS += ["a ==> b, c", "X = - 1", "1_000", "a xor b + c", '"a\\x41\\b"', '[a|"bc"]', "- (1)", "-(-(1))"]


def differences(judge, dialect, program, reading):
    outcomes = judge.run(program, [reading.format(write_atom(f"{text}\n.")) for text in TEXTS])
    theirs = {text: each.bindings["T"] for text, each in zip(TEXTS, outcomes, strict=True) if each.bindings}
    assert len(theirs) > 80
    return [text for text, term in theirs.items() if our_key(text, dialect) != variant_key(term)]


def our_key(text, dialect):
    try:
        return variant_key(read_term(f"{text}\n.", initial_syntax(dialect)))
    except InputError:
        return None


def test_scryer(scryer):
    program = ":- use_module(library(charsio)).\n:- use_module(library(dcgs)).\n"
    found = differences(scryer, SCRYER, program, "atom_chars({}, Cs), read_from_chars(Cs, T)")
    assert found == ["1_000.5", "dynamic - a"]  # `dynamic` is an operator here, as it is in Trealla


def test_swi_prolog_10(swi10):
    assert differences(swi10, SWI, "", "term_to_atom(T, {})") == []
