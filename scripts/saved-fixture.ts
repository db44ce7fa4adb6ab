// Writes the fixture of the current format of `run --save`: a finished run and one that was stopped. Build first.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SAVED_FORMAT } from "../src/jobs/saved/folder.js";
import { packagePath } from "../src/platform/package.js";
import { CONJUGATE_JOB } from "../validation/conjugate.js";
import { type Spawned, posterity, until } from "./cluster.js";

const home: string = packagePath("test", "cli", "saved", String(SAVED_FORMAT));
if (existsSync(join(home, "finished"))) throw new Error(`${home} exists, and a fixture is never changed.`);
mkdirSync(home, { recursive: true });
const { data, ...job } = CONJUGATE_JOB;
writeFileSync(join(home, "data.csv"), `y\n${data.join("\n")}\n`);

function start(name: string, simulations: number, keep: number): Spawned {
  const path = join(home, `${name}.json`);
  const method = { name: "abc-rejection", simulations, keep };
  writeFileSync(path, `${JSON.stringify({ ...job, dataset: "data.csv", method, derived: { twice: "2 * mu" } })}\n`);
  return posterity(["run", path, "--threads", "1", "--save", join(home, name)]);
}

await start("finished", 1500, 100).exited;
const stopped: Spawned = start("stopped", 5_000_000, 300);
await until("a checkpoint", () => existsSync(join(home, "stopped", "checkpoint.bin")));
await stopped.stop("SIGTERM");
if (existsSync(join(home, "stopped", "result.json"))) throw new Error("The second run finished. Make it longer.");
