// Submits jobs to real processes under faults drawn from a seed, and compares each result with an undisturbed one.
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { exportDraws } from "../../src/data/export.js";
import { lengthOf } from "../../src/jobs/bulk/chunks.js";
import { type Fit, LocalEngine } from "../../src/jobs/local.js";
import { repliesOf } from "../../src/jobs/redis/connection.js";
import type { JobStatus } from "../../src/jobs/status.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { sum } from "../../src/stats/samples/describe.js";
import { CONJUGATE_JOB } from "../../validation/conjugate.js";
import { Cluster, until } from "../cluster.js";
import { Victim } from "./faults.js";

export interface ChaosSettings {
  jobs: number;
  faults: number;
  seed: number;
  log: (line: string) => void;
}

/** Long jobs of each shape, jobs too small to leave their worker, and jobs whose draws or data are stored as chunks. */
const KINDS: object[] = [
  { method: { name: "abc-rejection", simulations: 1_000_000, keep: 5000 } },
  { method: { name: "abc-smc", particles: 1000 } },
  { method: { name: "abc-rejection", simulations: 500 } },
  { method: { name: "bsl", iterations: 1000 } },
  { method: { name: "abc-rejection", simulations: 300 }, data: Array.from({ length: 40_000 }, (_, i) => (i % 7) / 2) },
  { method: { name: "lfire", draws: 60, simulationsPerDraw: 100, marginalSimulations: 100, penalties: 20 } },
  { method: { name: "abc-rejection", simulations: 5000 } },
];
/** Jobs repeat after this many seeds of each kind. That spares undisturbed runs, and has jobs share their chunks. */
const SEEDS = 5;

/** Once the faults are over, the jobs that are left count as stuck when none has ended for this long. */
const PATIENCE_SECONDS = 240;

/** Repeats a request, as a client should, for as long as the API or Redis is away. */
async function insist(victim: Victim, path: string, init?: RequestInit): Promise<{ status: number; text: string }> {
  const attempt = async (): Promise<{ status: number; text: string } | null> => {
    const response = await fetch(victim.api.url + path, init);
    const text = await response.text();
    return response.status === 503 ? null : { status: response.status, text };
  };
  return until(`an answer from ${path}`, () => attempt().catch(() => null), PATIENCE_SECONDS);
}

async function submit(victim: Victim, job: object, index: number): Promise<string> {
  const headers = { "content-type": "application/json", "idempotency-key": `chaos-${index}` };
  const { status, text } = await insist(victim, "/v1/jobs", { method: "POST", headers, body: JSON.stringify(job) });
  if (status !== 202) throw new Error(`Job ${index} was refused: ${text}`);
  return (JSON.parse(text) as JobStatus).id;
}

async function drain(victim: Victim): Promise<void> {
  const count = (): Promise<number> => victim.inRedis((redis) => redis.zcard("posterity:unfinished"));
  for (let left = await count(), since = performance.now(); left > 0; await sleep(250)) {
    const now = await count();
    if (now < left) [left, since] = [now, performance.now()];
    if (performance.now() - since > 1000 * PATIENCE_SECONDS) return;
  }
}

/** What is wrong with a job's ending, or null. */
async function verdict(victim: Victim, expected: Fit, id: string): Promise<string | null> {
  const { status, text } = await insist(victim, `/v1/jobs/${id}`);
  if (status === 404) return "lost";
  const { state, error, finishedAt } = JSON.parse(text) as JobStatus;
  if (state !== "succeeded") return finishedAt ? (error?.message ?? state) : "stuck";
  const [result, draws] = await Promise.all(
    ["result", "draws?format=csv"].map((path) => insist(victim, `/v1/jobs/${id}/${path}`)),
  );
  const isSame =
    isDeepStrictEqual(JSON.parse(result.text), expected.result) &&
    draws.text === [...exportDraws(expected.draws, "csv")].join("");
  return isSame ? null : "its result differs";
}

/** Whether each chunk's count is that of the jobs and drafts that list it, and the key's account that of their bytes. */
async function miscounts(victim: Victim): Promise<string[]> {
  const snapshot = await victim.inRedis(async (redis) => {
    const keys = ["chunks", "usage", "drafts"].map((name) => `posterity:${name}`);
    return repliesOf(
      await [...keys, ...(await redis.keys("posterity:job:*"))]
        .reduce((all, key) => all.hgetall(key), redis.multi())
        .exec(),
    );
  });
  const [counts, usage, drafts, ...jobs] = snapshot as Record<string, string>[];
  const lists = jobs.flatMap((job) =>
    Object.keys(job).flatMap((field) => (field.endsWith(":chunks") ? job[field] : [])),
  );
  const listed: Record<string, string> = {};
  for (const name of [...lists, ...Object.values(drafts)].join(" ").match(/\b[rf]\w{33,}/g) ?? [])
    listed[name] = String(Number(listed[name] ?? 0) + 1);
  const bytes = sum([
    ...jobs.map(({ charged }) => Number(charged)),
    ...Object.keys(listed).map((name) => lengthOf(name.slice(1))),
  ]);
  return [
    ...(isDeepStrictEqual({ ...counts }, listed) ? [] : ["The counts of chunks are wrong"]),
    ...(isDeepStrictEqual({ ...usage }, { "-": String(bytes) })
      ? []
      : [`${bytes} bytes are held, but the accounts say ${JSON.stringify(usage)}`]),
  ];
}

/** Returns all that went wrong. */
export async function runChaos({ jobs: jobCount, faults, seed, log }: ChaosSettings): Promise<string[]> {
  const random = new Random(keyFromSeed(seed));
  const jobs = Array.from({ length: jobCount }, (_, i) => ({
    ...CONJUGATE_JOB,
    ...KINDS[i % KINDS.length],
    seed: `${seed}/${i % (SEEDS * KINDS.length)}`,
  }));
  const [cluster, engine] = [new Cluster(), new LocalEngine({ threads: 1 })];
  const victim = await Victim.start(cluster).catch(async (error: unknown) => {
    await Promise.all([cluster.close(), engine.close()]);
    throw error;
  });
  try {
    const ids: Promise<string>[] = [];
    const problems: string[] = [];
    const left: number[] = [];
    for (let i = 0; i < faults; i++) {
      // Fresh jobs go in before each fault, so that it meets work in every phase.
      while (ids.length < ((i + 1) * jobCount) / faults) ids.push(submit(victim, jobs[ids.length], ids.length));
      await sleep(random.uniform(0, 1500));
      problems.push(...victim.casualties());
      const choices = Object.entries(victim.faults(random));
      // Every kind comes once before any comes again.
      if (left.length === 0) left.push(...choices.keys());
      const [name, apply] = choices[left.splice(random.integer(left.length), 1)[0]];
      log(`Fault ${i + 1} of ${faults}: ${name}`);
      await apply();
    }
    const accepted = await Promise.all(ids);
    await drain(victim);
    const undisturbed = new Map<string, Fit>();
    for (const [i, id] of accepted.entries()) {
      const expected = undisturbed.get(jobs[i].seed) ?? (await engine.fit(jobs[i]));
      undisturbed.set(jobs[i].seed, expected);
      const problem = await verdict(victim, expected, id);
      if (problem) problems.push(`Job ${i} (${id}): ${problem}`);
    }
    const stored = await victim.inRedis((redis) => redis.keys("posterity:job:*"));
    if (stored.length !== jobCount) problems.push(`${stored.length} jobs are stored, where ${jobCount} were submitted`);
    return [...problems, ...(await miscounts(victim)), ...victim.casualties(), ...cluster.errorsLogged()];
  } finally {
    await Promise.all([victim.close(), engine.close()]);
  }
}
