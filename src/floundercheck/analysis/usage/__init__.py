"""How a program uses its predicates, read off the summaries: which call which, and in what modes.

This chooses what to check and what to try. No proof rests on it.
"""
