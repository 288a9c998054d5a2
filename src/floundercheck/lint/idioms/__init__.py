"""The ways in which programs leave goals waiting on purpose."""
