"""The language server: findings, hover texts and quick fixes in an editor."""
