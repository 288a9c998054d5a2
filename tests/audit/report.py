"""What an audit has checked, and what it has found."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Report:
    counts: Counter = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)

    def fault(self, subject, message):
        self.faults.append(f"{subject.name}: {message}")

    def add(self, other):
        self.counts += other.counts
        self.faults += other.faults
