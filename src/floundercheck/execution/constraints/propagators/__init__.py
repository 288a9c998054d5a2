"""The propagators. None may remove a value that SWI-Prolog's library(clpfd) would keep."""
