"""All the rules. Where two find the same cause, the earlier one reports it."""

from floundercheck.lint.rules import (
    assume_violated,
    bad_delay,
    dropped_goal,
    early_commit,
    early_use,
    early_wake,
    entry_flounders,
    missing_file,
    mode_mismatch,
    model_violated,
    needless_delay,
    never_woken,
    not_analysed,
    not_loaded,
    pending_constraint,
    syntax_error,
    unbound_input,
    unbound_output,
    unbound_test,
    unbounded_label,
    undefined_call,
    unproved,
    unused_allow,
    unused_assume,
    weak_delay,
    wrong_type,
)

_OF_WITNESSES = (
    entry_flounders,
    never_woken,
    dropped_goal,
    early_commit,
    pending_constraint,
    unbounded_label,
    early_wake,
    early_use,
)
_OF_PROGRAMS = (
    *_OF_WITNESSES,
    unproved,
    bad_delay,
    needless_delay,
    undefined_call,
    assume_violated,
    syntax_error,
    missing_file,
    not_loaded,
    not_analysed,
)
_OF_MODES = (unbound_input, unbound_output, wrong_type, unbound_test, mode_mismatch)

RULES = {
    module.RULE.name: module.RULE
    for module in (*_OF_PROGRAMS, weak_delay, *_OF_MODES, model_violated, unused_allow, unused_assume)
}
PROGRAM_CHECKS = {module.RULE.name: module.check for module in _OF_PROGRAMS}
NEED_RUNS = frozenset(module.RULE.name for module in (*_OF_WITNESSES, weak_delay, *_OF_MODES))
