"""Chooses delays: finds the goals that run too early or wait too long, and the conditions that cure them.

A *use* is a goal or a mode that must work, and a *case* is one concrete goal that is run to try it. A *site*
is a place where a delay can stand, and a *wake* is the condition that it waits for. `choosing.py` is the way
in for `suggest`, and `cures.py` for `lint`. See also `docs/developers/suggestions.md`.
"""
