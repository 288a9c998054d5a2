// Stands for `swipl` in a replay, with SWI-Prolog 10 as WebAssembly. That has a file system of its own, so the
// folders of the driver, the job and the program are copied in, and the result is copied out.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import start from "swipl-wasm";

const [driver, job] = ["-s", "--"].map((flag) => process.argv[process.argv.lastIndexOf(flag) + 1]);
const { FS, prolog } = await start({ arguments: ["-q"] });
const program = readFileSync(job, "utf8").match(/^job\(\['([^']*)'/)[1];
for (const folder of new Set([driver, job, program].map(dirname))) {
  FS.mkdirTree(folder);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isFile()) FS.writeFile(join(folder, entry.name), readFileSync(join(folder, entry.name)));
  }
}
const result = join(dirname(job), "result");
process.on("exit", () => FS.analyzePath(result).exists && writeFileSync(result, FS.readFile(result)));
prolog.query("consult(Driver), set_prolog_flag(argv, [Job]), floundercheck_replay:main", { Driver: driver, Job: job }).once();
