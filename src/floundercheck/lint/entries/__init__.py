"""The goals and modes that a program is checked from."""
