"""Keeps results between runs, with a record of the inputs that each rests on."""
