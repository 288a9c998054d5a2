"""The audit, which tries to catch the analysis out. `docs/developers/audit.md` describes it."""
