// Writes the bytecode of one bundle. V8 compiles a function when it first runs, so the bundle is first put to use.
import { writeFileSync } from "node:fs";
import { packagePath } from "../src/platform/package.js";
import { bytecodePath, loadPrecompiled } from "../src/platform/precompiled.js";

const [bundle] = process.argv.slice(2);
writeFileSync(bytecodePath(bundle), "");
const { exports, script } = loadPrecompiled<{ execute?(words: string[]): Promise<number> }>(bundle);
if (await exports.execute?.(["run", packagePath("examples", "jobs", "abc-rejection.json"), "--threads", "1"]))
  throw new Error("The command that was built cannot run an example job");
writeFileSync(bytecodePath(bundle), script.createCachedData());
