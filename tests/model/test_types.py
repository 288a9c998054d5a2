import random
import subprocess
import sys
from fractions import Fraction

import pytest
from support.models import view

from floundercheck.domain.domains import DEFAULT, LISTS, POS, Domain
from floundercheck.domain.types import ANY, GROUND, INT, SHIPPED, Kind, Type, arity_of, canonical, list_of
from floundercheck.model.claims import types_of
from floundercheck.model.domain_files import read_domain, read_view, shipped_domains
from floundercheck.model.modes import read_mode
from floundercheck.model.type_text import name_types, type_definitions
from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.places import InputError
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import CONS, DICT, NIL, QUOTED_NIL

FUNCTORS = [
    *[(name, 0) for name in (NIL, QUOTED_NIL, "a", "int", "term", "it's", "+", "", "é", "\\\n")],
    *[(CONS, 2), ("-", 2), ("-", 1), (",", 2), ("list", 1), ("f", 3), (DICT, 2), (NIL, 1)],
    *[(Kind.INTEGER, -3), (Kind.FLOAT, 1e100), (Kind.RATIONAL, Fraction(1, 3)), (Kind.STRING, 'a"b')],
]


@pytest.mark.parametrize("built_in", [POS, LISTS], ids=lambda each: each.name)
def test_the_shipped_files_are_the_built_in_domains(built_in):
    read = read_view(read_source(str(shipped_domains()[built_in.name])))
    assert (read.name, list(read.types.items())) == (built_in.name, list(built_in.types.items()))


def test_the_shipped_domains_need_no_parser():
    code = "import sys, floundercheck.model.domain_files as d; d.read_domain(['pos']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "lark" not in modules.split()


def test_domains_by_name_and_path(tmp_path):
    path = tmp_path / "mine.types"
    path.write_text("type ints = list(int).")
    assert read_domain([]) is read_domain(["auto"]) is DEFAULT
    assert read_domain(["pos", str(path)]).features == (GROUND, list_of(INT), INT)
    for text, message in [("% nothing", "declares no type"), ("p = true.", "holds only `type` lines")]:
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            read_domain([str(path)])


@pytest.mark.parametrize(
    ("declarations", "members", "others"),
    [
        ("type t = red | int | v.", "red; 3; _", "green; int; 1.0"),
        ("type t = 'int' | 1 | -2.5 | \"s\".", 'int; 1; -2.5; "s"', "2; 1.0; s"),
        (
            "type t = tree(int). type tree(T) = nil | tree(tree(T), T).",
            "nil; tree(nil, 1)",
            "tree(nil, a); _",
        ),
        ("type t = p(int, v). type p(A, B) = p(A, B).", "p(1, _)", "p(_, 1)"),
        ("type t = il(int).", "_; [1|_]", "[]; [a|_]"),
        ("type t = [int, atom | v].", "[1, a|_]", "[1, a]; [1|_]"),
        ("type t = [int, [_]].", "[1, [_]]", "[1, []]; [1, [a], b]"),
        ("type t = int-atom-v | int+int*atom.", "1-a-_; 1+1*a", "1-(a-_); (1+1)*a"),
        ("type t = (int, atom, v) | f(int | v, 'g'('a')).", "(1, a, _); f(_, g(a))", "(1, a); f(1, g(b))"),
        ("type t = f(int, atom) | f(atom, int).", "f(1, a); f(a, 1)", "f(1, 1); f(a, a)"),
        ("type t = u | a. type u = t | b.", "a; b", "t; u"),
        ("type t = hole(_) | ~bad | _(t).", "a; 1; g(hole(_), b)", "_; g(_); bad; g(bad)"),
        ("type t = list(int) | list(atom).", "[1, 2]; [a]; []", "[1, a]"),
        ("type t = int. type int = z | s(int) | $int.", "s(z); s(1)", "s(a)"),
        ("type t = s(int). type s(T) = nil | c(T, s(list(int))).", "c(1, c([1], nil))", "c(1, c(1, nil))"),
    ],
)
def test_what_a_declaration_means(declarations, members, others):
    type_ = view(declarations).types["t"]
    for text in [*members.split("; "), *others.split("; ")]:
        assert (type_ in types_of(read_term(text), [type_])) == (text in members.split("; ")), text


def random_types(rng):
    drafts = [
        Type(variables=rng.random() < 0.3, kinds=rng.sample(list(Kind), rng.choice([0, 0, 1, 4])))
        for _ in "abcd"
    ]
    parts = [*drafts, *drafts, *rng.sample(list(SHIPPED.values()), 3)]
    for draft in drafts:
        draft.others = rng.choices(parts, k=rng.choice([0, 0, 1, 2]))
        for functor in rng.sample(FUNCTORS, rng.randint(0, 4)):
            count = rng.choice([0, 1, 1, 1, 2])
            draft.cases[functor] = [tuple(rng.choices(parts, k=arity_of(functor))) for _ in range(count)]
    return canonical(*drafts)


def test_printed_types_read_back_as_the_same_objects():
    rng = random.Random(1)
    for _ in range(150):
        types = random_types(rng)
        given = {types[0]: rng.choice(["mine", "int", "var", "any", "a", "l"])}
        names = name_types(types, given)
        assert given.items() <= names.items()
        assert len(set(names.values())) == len(names)
        text = "\n".join(type_definitions(types, given))
        read = {**SHIPPED, **view(text).types}
        assert [read[names[type_]] for type_ in types] == types, text


def test_shipped_types_need_no_definition():
    assert type_definitions(DEFAULT.features, DEFAULT.names) == []
    assert type_definitions([list_of(INT)], {}) == ["type int_list = [] | [int|int_list]."]


@pytest.mark.parametrize(
    ("text", "shown", "types"),
    [
        ("p(+list, -)", "p(+list, -)", [SHIPPED["l"], ANY]),
        ("m:'a b'(+, ?, ++, -int).", "m:'a b'(+, -, +, -)", [GROUND, ANY, GROUND, ANY]),
        ("=>(+list(int), +list(_))", "=>(+list(int), +list(_))", [list_of(INT), SHIPPED["l"]]),
        ("main", "main", []),
        ("p(+Numbers, -Sum) is det.", "p(+, -)", [GROUND, ANY]),
        ("p(+X:list, ++Y, --Z, ?W:pair)", "p(+list, +, +var, -)", [SHIPPED["l"], GROUND, SHIPPED["v"], ANY]),
        ("p(++X:list, ++N:integer)", "p(+list(ground), +integer)", [list_of(GROUND), INT]),
        ("p(:Goal, @T, +_, +_X)//", "p(+, -, -, +, +, -)", [GROUND, ANY, ANY, GROUND, GROUND, ANY]),
    ],
)
def test_modes(text, shown, types):
    mode = read_mode(text)
    assert (str(mode), [arg.type for arg in mode.args]) == (shown, types)


def test_a_mode_can_name_the_types_of_a_domain():
    domain = Domain((view("type bag(T) = list(T)."),))
    assert [arg.type for arg in read_mode("p(+bag(n), +bag)", {"n": INT}, domain).args] == [
        list_of(INT),
        SHIPPED["l"],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p(+lsit)", "did you mean list?"),
        ("p(++X:nonvar)", "has terms that are not"),
        ("p(X)", "expected `\\+`"),
        ("p(+", "the end of the text"),
        ("", "a name"),
    ],
)
def test_bad_modes(text, message):
    with pytest.raises(InputError, match=message):
        read_mode(text)
