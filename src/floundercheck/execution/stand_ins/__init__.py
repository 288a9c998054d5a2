"""Runs that go on with made-up results where they meet a file, a stream, a foreign call or an empty table."""
