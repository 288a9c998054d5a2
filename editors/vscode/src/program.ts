/** Finds the floundercheck program. A workspace that is not trusted has no say in which one it is. */

import { accessSync, constants, realpathSync, statSync } from "node:fs";
import * as path from "node:path";

export interface Surroundings {
  /** The setting `floundercheck.path`. VS Code withholds the value that an untrusted workspace gives it. */
  configured: string;
  folders: readonly string[];
  isTrusted: boolean;
  searchPath: string;
  home: string;
}

const IS_WINDOWS = process.platform === "win32";

/** The absolute path of the program, if there is one that may be started. */
export function findProgram(around: Surroundings): string | undefined {
  return candidates(around)
    .map((each) => (IS_WINDOWS && !path.extname(each) ? `${each}.exe` : each))
    .find((each) => isProgram(each) && (around.isTrusted || !isInWorkspace(each, around)));
}

function candidates({ configured, folders, searchPath, home }: Surroundings): string[] {
  const name = configured.replace(/^~(?=[/\\])/, () => home) || "floundercheck";
  if (path.isAbsolute(name)) return [name];
  if (name !== path.basename(name)) return folders.map((folder) => path.join(folder, name));
  return [
    ...folders.map((folder) => path.join(folder, ".venv", IS_WINDOWS ? "Scripts" : "bin")),
    ...searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder)),
    path.join(home, ".local", "bin"), // where pipx and uv install, which a desktop's PATH often lacks
  ].map((folder) => path.join(folder, name));
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Whether the workspace holds the file, or the link by which it was found. */
function isInWorkspace(file: string, { folders }: Surroundings): boolean {
  const isInside = (inner: string, outer: string) => {
    const relative = path.relative(outer, inner);
    return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
  };
  return folders.some(
    (folder) => isInside(file, folder) || isInside(realpathSync(file), realpathSync(folder)),
  );
}
