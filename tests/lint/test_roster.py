"""A small application that uses dicts, options, CSV, JSON, CLP(FD), CLP(R) and CHR, and has no mistake."""

import re
import shutil
from pathlib import Path

APPLICATION = Path(__file__).parents[1] / "cases" / "applications" / "roster" / "app"
EVERYDAY = re.compile(r"(?<!read_)dict|\./3|:</2|record|option|setting|not defined")


def test_it_gets_no_finding_and_nothing_everyday_leaves_an_entry_unknown(project):
    shutil.copytree(APPLICATION, project.root, dirs_exist_ok=True)
    report = project.lint(".", "--show-entries", "--jobs", "1").json
    assert report["findings"] == []
    stops = [re.findall(r"the run stopped.*?: (.*)", each["reason"] or "") for each in report["entries"]]
    assert [stop for each in stops for stop in each if EVERYDAY.search(stop)] == []
    assumed = [note["message"] for each in report["entries"] for note in each["assumptions"]]
    assert [message for message in assumed if EVERYDAY.search(message)] == []
