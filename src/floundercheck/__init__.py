"""Finds Prolog goals that are delayed and never resumed."""
