"""Turns the goals of constraint libraries into propagators."""
