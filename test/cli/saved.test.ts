import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { posterity, until } from "../../scripts/cluster.js";
import { RunFolder, SAVED_FORMAT } from "../../src/jobs/saved/folder.js";
import { modelsFolder } from "../support/folder.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/jobs.js";
import { CONJUGATE_POSTERIOR, expectPosterior } from "../support/posterior.js";
import { hasPython } from "../support/programs.js";

const models = modelsFolder();
const at = (name) => join(models.path, ".work", name);
mkdirSync(at(""));
// It waits at the 400th call of each process for as long as a file exists, so a kill always finds it at work.
// Once its run is killed it stops, so that only the calls of the next run are counted.
models.addPython(
  "gated",
  `calls = globals().get("calls", 0) + 1
parent = globals().get("parent", os.getppid())
if calls > 400:
    while os.path.exists(${JSON.stringify(at("gate"))}): time.sleep(0.02)
if os.getppid() != parent: os._exit(0)
open(${JSON.stringify(at("calls"))}, "a").write(".")
if os.path.exists(${JSON.stringify(at("gate"))}): time.sleep(0.002)
data = [gauss(theta["mu"], 1)]`,
);

function start(job, ...flags) {
  writeFileSync(at("job.json"), JSON.stringify(job));
  return posterity(["run", at("job.json"), "--threads", "1", "--models", models.path, "--json", ...flags]);
}

async function ended(command) {
  return { code: await command.exited, stdout: command.stdout, stderr: command.stderr };
}

const contentsOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "base64")]);

it.skipIf(!hasPython)(
  "resumes after kill -9 with the draws of an undisturbed run, and the seed that it chose",
  async () => {
    const job = {
      model: "gated",
      data: [0.7],
      method: { name: "abc-rejection", simulations: 1200, distance: "euclidean" },
    };
    const save = ["--save", at("killed"), "--draws", at("killed.csv")];
    // The checkpoint holds each simulation that has been folded, in 16 bytes.
    const stored = () => new RunFolder(at("killed"), "").standing()?.checkpoint.length ?? 0;
    const calls = () => (existsSync(at("calls")) ? statSync(at("calls")).size : 0);
    writeFileSync(at("gate"), "");
    for (const kill of [1, 2]) {
      const [run, before] = [start(job, ...save), stored()];
      await until("the gate", () => calls() >= 400 * kill && stored() > before + 1000);
      await run.stop();
    }
    rmSync(at("gate"));
    const before = calls();
    const resumed = await ended(start(job, ...save));
    expect(resumed.stderr).toContain("Resuming");
    expect(calls() - before).toBeLessThan(1200);
    const result = JSON.parse(resumed.stdout);
    const whole = await ended(start({ ...job, seed: result.seed }, "--draws", at("whole.csv")));
    expect(JSON.parse(whole.stdout)).toEqual(result);
    expect(readFileSync(at("killed.csv"), "utf8")).toBe(readFileSync(at("whole.csv"), "utf8"));

    const spent = calls();
    expect(JSON.parse((await ended(start(job, ...save))).stdout)).toEqual(result);
    expect(calls()).toBe(spent);
  },
);

it("keeps the partial result on SIGTERM, and starts again if the checkpoint is damaged", async () => {
  const run = start(ENDLESS_JOB, "--save", at("stopped"));
  await run.says(/[\d,]{7,} simulations/);
  await until("a checkpoint", () => existsSync(at("stopped/checkpoint.bin")));
  expect(await run.stop("SIGTERM")).toBe(0);
  expect(JSON.parse(run.stdout)).toMatchObject({ stopReason: "cancelled", draws: { count: 1000 } });
  expect((await ended(posterity(["status", at("stopped")]))).stdout).toMatch(/^unfinished[^]*^mu /m);

  appendFileSync(at("stopped/checkpoint.bin"), "x");
  const again = start(ENDLESS_JOB, "--save", at("stopped"));
  await again.says(/is damaged, so the run starts again/);
  await again.stop();
});

it("refuses, untouched, a folder of another job, of other data, of a later release or of other files", async () => {
  const save = ["--save", at("taken"), "--data", at("data.csv")];
  writeFileSync(at("data.csv"), "y\n1\n2\n");
  expect((await ended(start(SMALL_JOB, ...save))).code).toBe(0);
  const expectRefused = async (job, cause) => {
    const before = contentsOf(at("taken"));
    expect(await ended(start(job, ...save))).toMatchObject({ code: 2, stderr: expect.stringMatching(cause) });
    expect(contentsOf(at("taken"))).toEqual(before);
  };
  await expectRefused({ ...SMALL_JOB, seed: 2 }, /whose job differs/);
  writeFileSync(at("data.csv"), "y\n1\n3\n");
  await expectRefused(SMALL_JOB, /whose data differ/);
  writeFileSync(at("taken/run.json"), JSON.stringify({ format: SAVED_FORMAT + 1 }));
  await expectRefused(SMALL_JOB, /Upgrade/);
  writeFileSync(at("taken/run.json"), "my notes");
  await expectRefused(SMALL_JOB, /other files/);
});

describe.each(Array.from({ length: SAVED_FORMAT }, (_, i) => i + 1))("what format %d saved", (version) => {
  const home = at(`format-${version}`);
  cpSync(`test/cli/saved/${version}`, home, { recursive: true });
  const json = async (...flags) => JSON.parse((await ended(posterity([...flags, "--threads", "1", "--json"]))).stdout);
  const run = (name) => json("run", join(home, `${name}.json`), "--save", join(home, name));

  it("gives its result, and finishes if it was stopped", async () => {
    expect(await run("finished")).toMatchObject(JSON.parse(readFileSync(join(home, "finished/result.json"), "utf8")));
    expectPosterior((await run("stopped")).parameters[0], CONJUGATE_POSTERIOR, { bias: 0.05 });
  });

  it("stands for a job's id", async () => {
    const { predictions } = await json("predict", join(home, "finished"), "--rows", "2", "--set", "sigma=1e-9");
    expect(predictions.y.mean).toEqual([expect.closeTo(0.9, 0.5), expect.closeTo(0.9, 0.5)]);
    const job = JSON.parse(readFileSync(join(home, "finished.json"), "utf8"));
    const method = { name: "abc-rejection", continue: "finished", simulations: 1000 };
    writeFileSync(join(home, "more.json"), JSON.stringify({ ...job, method }));
    expect((await json("run", join(home, "more.json"))).details.keptSimulations).toBe(2500);
  });
});
