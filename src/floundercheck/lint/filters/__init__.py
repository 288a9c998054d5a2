"""What removes findings: a shared cause, an `allow` comment, or the baseline."""
