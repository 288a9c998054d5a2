"""Writes the predicates that some SWI-Prolog has without being asked, in program/library/standard/.

    .venv/bin/python scripts/index/write_names.py SWIPL... [INDEX.pl...]

It asks each program SWIPL, and SWI-Prolog 10 from npm, what is built in or can be autoloaded. An INDEX.pl
adds the autoloadable predicates of a package that is not installed, such as XPCE.
"""

import re
import subprocess
import sys
from pathlib import Path

from floundercheck.program.library.index import DIRECTORY

LISTING = """
    forall(( member(M, [system, user]), current_predicate(M:N/A) ; '$in_library'(N, A, _) ),
           format('~nhas ~w/~w~n', [N, A]))
"""
# Only its builds for Windows have these.
WINDOWS = """
    open_dde_conversation/3 close_dde_conversation/1 dde_request/3 dde_execute/2 dde_poke/3 dde_poke/4
    dde_register_service/2 dde_unregister_service/1 dde_current_service/2 dde_current_connection/2
    win_exec/2 win_shell/2 win_shell/3 win_folder/2 win_registry_get_value/3 win_add_dll_directory/1
    win_add_dll_directory/2 win_remove_dll_directory/1 win_process_modules/1 win_window_pos/1 win_has_menu/0
    win_insert_menu/2 win_insert_menu_item/4 win_window_color/2 window_title/2
"""


def main():
    sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
    from support.judges import Judge

    newest = Judge("swi")
    newest.run("", [LISTING.replace("member(M, [system, user])", "M = system")])
    outputs, found = ["\n".join(newest.messages)], set(WINDOWS.split())
    for path in sys.argv[1:]:
        if path.endswith(".pl"):
            entries = re.findall(r"index\(\('?(.+?)'?\), (\d+),", Path(path).read_text("utf-8"))
            found.update(map("/".join, entries))
        else:
            command = [path, "-q", "-f", "none", "--no-packs", "-g", LISTING, "-t", "halt"]
            outputs.append(subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout)
    for output in outputs:
        if not (names := re.findall(r"^has ([^\s$]\S*/\d+)$", output, re.MULTILINE)):
            sys.exit("a SWI-Prolog listed no predicate")
        found.update(names)
    (DIRECTORY / "swi_names.txt").write_text("".join(f"{each}\n" for each in sorted(found)), "utf-8")


if __name__ == "__main__":
    main()
