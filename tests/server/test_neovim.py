"""The manual's recipe, in a real editor."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

SESSION = """
local function diagnostics(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 20))
  return vim.diagnostic.get(0)
end
local function ask(method, params)
  return vim.tbl_values(vim.lsp.buf_request_sync(0, method, params, 60000))[1].result
end
vim.cmd("edit a.pl")
local seen = { opened = diagnostics(1)[1] }
vim.api.nvim_win_set_cursor(0, { 2, seen.opened.col })
seen.hover = ask("textDocument/hover", vim.lsp.util.make_position_params(0, "utf-16")).contents.value
local params = vim.lsp.util.make_range_params(0, "utf-16")
params.context = { diagnostics = {} }
vim.lsp.util.apply_workspace_edit(ask("textDocument/codeAction", params)[1].edit, "utf-16")
diagnostics(0)
seen.lines = vim.api.nvim_buf_get_lines(0, 0, -1, true)
vim.api.nvim_buf_set_lines(0, -1, -1, true, { "half(typed" })
seen.typed = diagnostics(1)[1].code
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
"""


def test_a_finding_is_shown_explained_and_allowed(nvim, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "editors.md").read_text("utf-8")
    (tmp_path / "init.lua").write_text(re.search(r"```lua\n(.*?)```", page, re.DOTALL)[1])
    (tmp_path / "session.lua").write_text(SESSION)
    line = "    print('𝄞'), freeze(X, print(X))."
    (tmp_path / "a.pl").write_text(f"go :-\n{line}\n", encoding="utf-8")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    environment |= {
        f"XDG_{kind}_HOME": str(tmp_path / ".xdg") for kind in ("CACHE", "CONFIG", "DATA", "STATE")
    }
    command = [nvim, "--headless", "-n", "-u", "init.lua", "-c", "luafile session.lua", "-c", "qall!"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)
    assert (tmp_path / "seen.json").exists(), done.stderr
    seen = json.loads((tmp_path / "seen.json").read_text("utf-8"))
    opened = seen["opened"]
    assert (opened["code"], opened["lnum"], opened["col"]) == (
        "never-woken",
        1,
        line.encode().index(b"freeze"),
    )
    assert seen["hover"] == "This goal waits until X is bound."
    assert seen["lines"] == ["go :-", "    % floundercheck: allow never-woken", line]
    assert seen["typed"] == "syntax-error"
