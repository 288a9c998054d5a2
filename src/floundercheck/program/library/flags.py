"""The Prolog flags of a usual installation of SWI-Prolog: release 9.2 on 64-bit Linux, just started.

Another installation may differ, so whatever rests on these values is only one of several outcomes.
"""

from functools import cache

from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, Term, operands

_USUAL = """
    access_level = user, address_bits = 64, allow_variable_name_as_functor = false, argv = [],
    autoload = true, back_quotes = codes, bounded = false, character_escapes = true, cpu_count = 2,
    debug = false, debug_on_error = true,
    dialect = swi, dir_sep = '/', double_quotes = string, emulated_dialect = swi,
    encoding = utf8, float_max = 1.7976931348623157e308, float_min = 2.2250738585072014e-308,
    float_overflow = error, float_rounding = to_nearest, float_undefined = error, float_zero_div = error,
    gc = true, generate_debug_info = true, gmp_version = 6, integer_rounding_function = toward_zero,
    iso = false, last_call_optimisation = true, max_arity = unbounded, max_char_code = 1114111,
    max_tagged_integer = 72057594037927935, min_tagged_integer = -72057594037927936, occurs_check = false,
    on_error = print, on_warning = print, open_shared_object = true, optimise = false, path_sep = ':',
    pipe = true, prefer_rationals = false, quasi_quotations = true, rational_syntax = compatibility,
    rationals = true, sandboxed_load = false, shared_object_extension = so, signals = true,
    stack_limit = 1073741824, table_space = 1073741824, threads = true, timezone = 0, tmp_dir = '/tmp',
    toplevel_residue_vars = false, traditional = false, tty_control = false, unix = true, unknown = error,
    var_prefix = false, verbose = silent, verbose_load = silent, version = 90209,
    version_data = swi(9, 2, 9, []), write_attributes = ignore
"""
# It has these too, with values that are not worth guessing. Any flag besides is taken not to exist.
_OTHERS = """
    abi_ agc_ allow_dot answer_ arch c_ char cmake_ colon_ color_ compile conda debug determinism_ editor
    emacs_ error_ executable file float_ gc_ heartbeat home large_ libswipl malloc max_ message_ mitigate_
    optimise_ os_argv packs path_ pid portable_ posix_ print_ prompt_ protect_ qcompile query_ report_
    resource_ shared_ shift_ stream_ system_ table_ toplevel_ trace_ unload_ user_ verbose_ vmi_ warn_ xdg
"""
_READ_ONLY = """
    abi_version address_bits arch bounded cmake_build_type compiled_at dialect dir_sep executable float_max
    float_min gmp_version home integer_rounding_function large_files libswipl max_arity max_char_code
    max_tagged_integer min_tagged_integer open_shared_object path_max path_sep pid rationals resource_database
    shared_object_ signals system_thread_id timezone traditional unix version xdg
"""
# The values that a flag takes, where they are not just those of the same kind as its usual one.
_CHOICES = {
    "access_level": "user system",
    "autoload": "true false explicit user user_or_explicit",
    "encoding": "utf8 octet ascii iso_latin_1 text",
    "float_rounding": "to_nearest to_positive to_negative to_zero",
    "float_overflow": "error infinity",
    "float_zero_div": "error infinity",
    "float_undefined": "error nan",
    "occurs_check": "true false error",
    "unknown": "error fail warning",
    "write_attributes": "ignore dots write portray",
    **dict.fromkeys(("double_quotes", "back_quotes"), "codes chars string"),
    **dict.fromkeys(("on_error", "on_warning"), "print halt status"),
}
_TRUTH_VALUES = ("true", "false", "on", "off")


def accepts(flag: str, value: Term) -> bool | None:
    """Whether `set_prolog_flag/2` is sure to succeed. None if the type of the flag is not known."""
    usual, name = usual_flags().get(flag), value.name if type(value) is Struct and not value.args else None
    if flag.startswith(tuple(_READ_ONLY.split())) and may_exist(flag):
        return False
    if usual is None:
        return None if may_exist(flag) else True
    if flag in _CHOICES:
        return name in _CHOICES[flag].split()
    if type(usual) is Struct and usual.name in _TRUTH_VALUES:
        return name in _TRUTH_VALUES
    return type(value) is type(usual) and (name is not None or type(value) is not Struct or flag == "argv")


@cache
def usual_flags() -> dict[str, Term]:
    pairs = (each.args for each in operands(read_term(_USUAL), ",") if type(each) is Struct)
    return {name.name: _without_source(value) for name, value in pairs if type(name) is Struct}


def may_exist(flag: str) -> bool:
    """Whether SWI-Prolog may have a flag of this name before the program makes one."""
    return flag in usual_flags() or flag.startswith(tuple(_OTHERS.split()))


def _without_source(term: Term) -> Term:
    return Struct(term.name, tuple(map(_without_source, term.args))) if type(term) is Struct else term
