// The package as users get it. Everything here works on a copy of the checkout, since packing and starting build it.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Cluster, Spawned, urlOf } from "../scripts/cluster.js";
import { caller } from "./support/caller.js";
import { SMALL_JOB } from "./support/jobs.js";

const cluster = new Cluster();
const checkout = join(cluster.folder, "checkout");
const packages = dirname(dirname(createRequire(import.meta.url).resolve("typescript/package.json")));
const outside = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_local)|POSTERITY_|REDIS_URL)/.test(name),
);
const env = {
  ...Object.fromEntries(outside),
  BUILD_CACHE: resolve("node_modules/.cache/posterity"),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
};
const shell = async (cwd, command) => (await promisify(execFile)("sh", ["-ec", command], { cwd, env })).stdout;

beforeAll(async () => {
  cpSync(".", checkout, {
    recursive: true,
    filter: (path) => !["node_modules", "dist", ".git", ".posterity", "test"].includes(basename(path)),
  });
  await shell(
    checkout,
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm copy",
  );
  mkdirSync(join(checkout, "node_modules"));
  for (const name of readdirSync(packages)) symlinkSync(join(packages, name), join(checkout, "node_modules", name));
});
afterAll(() => cluster.close());

function serveIn(folder, command) {
  return cluster.own(
    new Spawned("sh", ["-c", `cd "$0" && exec ${command}`, folder], {
      ...env,
      POSTERITY_PORT: "0",
      POSTERITY_THREADS: "1",
    }),
  );
}

it("runs the README's commands, and the example that the service prints", async () => {
  const blocks = [...readFileSync("README.md", "utf8").matchAll(/^```sh\n([^]*?)^```/gm)].map(([, block]) =>
    block.trim().split("\n"),
  );
  const [start, test, ...others] = blocks.flat().map((line) => line.replace(/ +#.*/, ""));
  expect([start, test]).toEqual(["npm start", "npm test"]);
  const service = serveIn(checkout, start);
  try {
    const url = await urlOf(service);
    const [example] = await service.says(/curl .*\n/);
    expect(JSON.parse(await shell(checkout, example)).state).toBe("succeeded");
    for (const command of others)
      expect(await shell(checkout, command.replaceAll("http://127.0.0.1:8080", url)), command).toMatch(
        /"succeeded"|^theta1 /m,
      );
    expect(["draws.csv", "report.html"].filter((file) => existsSync(join(checkout, file)))).toHaveLength(2);
  } finally {
    await service.stop("SIGTERM");
  }
});

const PROGRAM = `
import { LocalEngine } from "posterity";
import { Client, type Job } from "posterity/client";

const job: Job = ${JSON.stringify(SMALL_JOB)};
// @ts-expect-error
const misspelt: Job = { modle: "normal" };
const engine = new LocalEngine({ threads: 1 });
const fits = await Promise.all([engine.fit(job), new Client({ url: process.argv[2] }).fit(job)]);
await engine.close();
console.log(JSON.stringify(fits.map(({ result }) => result.parameters[0].mean)));
`;

const SOURCES = {
  "npm pack": async () => join(checkout, (await shell(checkout, "npm pack --silent")).trim().split("\n").at(-1)),
  // npm installs every development package to build this one, which takes a minute more.
  ...(process.env.TEST_GIT_INSTALL && { "a git URL": async () => `git+file://${checkout}` }),
};

describe.each(Object.entries(SOURCES))("installed from %s", (name, source) => {
  it(
    "runs a job, serves, compiles an upload, and gives a typed program both exports",
    { timeout: 480_000 },
    async () => {
      const folder = join(cluster.folder, name.replaceAll(" ", "-"));
      mkdirSync(folder);
      writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
      writeFileSync(join(folder, "job.json"), JSON.stringify(SMALL_JOB));
      writeFileSync(join(folder, "program.ts"), PROGRAM);
      await shell(folder, `npm install ${await source()}`);
      const { mean } = JSON.parse(await shell(folder, "npx posterity run job.json --json --threads 1")).parameters[0];

      const service = serveIn(folder, "node_modules/.bin/posterity serve");
      const url = await urlOf(service);
      const api = caller(url);
      await api.http
        .post("/v1/models")
        .send({ ...(await api.http.get("/v1/models/normal")).body, name: "mine" })
        .expect(201);
      expect((await api.fit({ ...SMALL_JOB, model: "mine" })).result.parameters[0].mean).toBe(mean);
      await api.http.get("/console/main.js").expect(200);

      await shell(
        folder,
        `${packages}/.bin/tsc program.ts --strict --skipLibCheck --module nodenext --types node --typeRoots ${packages}/@types`,
      );
      expect(JSON.parse(await shell(folder, `node program.js ${url}`))).toEqual([mean, mean]);
      expect(await service.stop("SIGTERM")).toBe(0);
    },
  );
});
