"""Bytes to terms with source spans, and terms back to text."""
