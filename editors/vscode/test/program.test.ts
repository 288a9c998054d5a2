import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { findProgram, type Surroundings } from "../src/program";

const root = mkdtempSync(path.join(tmpdir(), "floundercheck-"));
after(() => rmSync(root, { recursive: true }));

function install(folder: string, linkTo?: string): string {
  const file = path.join(root, folder, "floundercheck");
  mkdirSync(path.dirname(file), { recursive: true });
  if (linkTo) symlinkSync(linkTo, file);
  else writeFileSync(file, "", { mode: 0o755 });
  return file;
}

const ofWorkspace = install("project/.venv/bin");
const onPath = install("bin");
const ofUser = install("home/.local/bin");
const linkIn = install("links", ofWorkspace);
install("project/tools", onPath);

function find(changes: Partial<Surroundings>): string | undefined {
  const [folder, home] = [path.join(root, "project"), path.join(root, "home")];
  const searchPath = path.dirname(onPath);
  return findProgram({ configured: "", folders: [folder], isTrusted: true, searchPath, home, ...changes });
}

test("the workspace's own comes first, then the PATH, then the user's", () => {
  assert.equal(find({}), ofWorkspace);
  assert.equal(find({ folders: [] }), onPath);
  assert.equal(find({ folders: [], searchPath: "" }), ofUser);
  assert.equal(find({ folders: [], searchPath: "", home: root }), undefined);
});

test("the setting is followed, and nothing else is tried if it is wrong", () => {
  assert.equal(find({ configured: onPath }), onPath);
  assert.equal(find({ configured: "~/.local/bin/floundercheck" }), ofUser);
  assert.equal(find({ configured: ".venv/bin/floundercheck" }), ofWorkspace);
  assert.equal(find({ configured: "nowhere/floundercheck" }), undefined);
  assert.equal(find({ configured: path.dirname(onPath) }), undefined);
});

test("nothing is taken from an untrusted workspace", () => {
  const isTrusted = false;
  assert.equal(find({ isTrusted }), onPath);
  assert.equal(find({ isTrusted, searchPath: path.dirname(ofWorkspace) }), ofUser);
  for (const configured of [".venv/bin/floundercheck", "tools/floundercheck", ofWorkspace, linkIn]) {
    assert.equal(find({ isTrusted, configured }), undefined);
  }
});
