"""Many small records by key. They are stored in sections, since a file for each would take too long."""

import time
from collections import OrderedDict
from collections.abc import Container

from floundercheck.store.folder import Store

MAX_RECORDS = 50_000  # of one section; past it, the oldest are dropped
MAX_IN_MEMORY = 60_000  # records that are kept from one program to the next, of about 700 bytes each
MAX_BESIDE_STORE = 5_000  # the same, where they can be read again
FIRST_SAVE = 1.0  # seconds; each later one waits twice as long, so that saving takes little of the time


class Records:
    """Texts by section and key. With no `store`, they last only as long as the process."""

    def __init__(self, store: Store | None) -> None:
        self.store = store
        self._sections: OrderedDict[tuple[str, ...], dict[str, str]] = OrderedDict()
        self._new: dict[tuple[str, ...], dict[str, str]] = {}
        self._wait, self._saved_at = FIRST_SAVE, time.monotonic()

    def get(self, section: tuple[str, ...], key: str) -> str | None:
        return self._section(section).get(key)

    def put(self, section: tuple[str, ...], key: str, text: str) -> None:
        """Adds a record. From time to time it saves them, since the process may be killed at any moment."""
        self._section(section)[key] = self._new.setdefault(section, {})[key] = text
        if time.monotonic() > self._saved_at + self._wait:
            self._save()
            self._wait *= 2

    def is_empty(self, section: tuple[str, ...]) -> bool:
        return not self._section(section)

    def keep_only(self, section: tuple[str, ...], keys: Container[str]) -> None:
        """Drops the other records of a section that only one program writes to."""
        records = {key: text for key, text in self._section(section).items() if key in keys}
        if len(records) < len(self._sections[section]) and self.store:
            self._sections[section] = records
            self._new.pop(section, None)
            self.store.put(section, records)

    def end_program(self) -> None:
        """Saves the new records, and lets go of the sections that were used longest ago."""
        self._save()
        self._wait, count = FIRST_SAVE, sum(map(len, self._sections.values()))
        while count > (MAX_BESIDE_STORE if self.store else MAX_IN_MEMORY):
            count -= len(self._sections.popitem(last=False)[1])

    def _save(self) -> None:
        if store := self.store:
            for section, new in self._new.items():
                # Another process may have added to the section since it was read.
                records = {key: text for key, text in self._read(section).items() if key not in new} | new
                self._sections[section] = dict([*records.items()][-MAX_RECORDS:])
                store.put(section, self._sections[section])
        self._new, self._saved_at = {}, time.monotonic()

    def _section(self, section: tuple[str, ...]) -> dict[str, str]:
        if section not in self._sections:
            self._sections[section] = self._read(section)
        self._sections.move_to_end(section)
        return self._sections[section]

    def _read(self, section: tuple[str, ...]) -> dict[str, str]:
        records = self.store and self.store.get(section)
        return records if isinstance(records, dict) else {}
