"""Exit statuses."""

CLEAN = 0
FOUND = 1  # something was found, or not proved
FAILED = 2  # the job could not be done
INTERRUPTED = 130
