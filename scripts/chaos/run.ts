// Submits jobs to real processes under faults drawn from a seed, and compares each result with an undisturbed one.
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { exportDraws } from "../../src/data/export.js";
import { LocalEngine } from "../../src/jobs/local.js";
import type { JobStatus } from "../../src/jobs/status.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { CONJUGATE_JOB } from "../../validation/conjugate.js";
import { Cluster, until } from "../cluster.js";
import { Victim } from "./faults.js";

export interface ChaosSettings {
  jobs: number;
  faults: number;
  seed: number;
  log: (line: string) => void;
}

const METHODS: object[] = [
  { name: "abc-rejection", simulations: 1_000_000 },
  { name: "abc-smc", particles: 1000 },
  { name: "bsl", iterations: 1000 },
  { name: "lfire", draws: 60, simulationsPerDraw: 100, marginalSimulations: 100, penalties: 20 },
];

/** How long a job may take to end once the faults are over before it counts as stuck. */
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

/** What is wrong with a job's ending, or null. */
async function verdict(victim: Victim, engine: LocalEngine, job: object, id: string): Promise<string | null> {
  const expected = await engine.fit(job);
  const ending = async (): Promise<string | null> => {
    const { status, text } = await insist(victim, `/v1/jobs/${id}`);
    if (status === 404) return "lost";
    const { state, error, finishedAt } = JSON.parse(text) as JobStatus;
    return finishedAt && (error?.message ?? state);
  };
  const state = await until("the job to end", ending, PATIENCE_SECONDS).catch(() => "stuck");
  if (state !== "succeeded") return state;
  const [result, draws] = await Promise.all(
    ["result", "draws?format=csv"].map((path) => insist(victim, `/v1/jobs/${id}/${path}`)),
  );
  const isSame =
    isDeepStrictEqual(JSON.parse(result.text), expected.result) &&
    draws.text === [...exportDraws(expected.draws, "csv")].join("");
  return isSame ? null : "its result differs";
}

/** Returns all that went wrong. */
export async function runChaos({ jobs: jobCount, faults, seed, log }: ChaosSettings): Promise<string[]> {
  const random = new Random(keyFromSeed(seed));
  const jobs = Array.from({ length: jobCount }, (_, i) => ({
    ...CONJUGATE_JOB,
    method: METHODS[i % METHODS.length],
    seed: `${seed}/${i}`,
  }));
  const [cluster, engine] = [new Cluster(), new LocalEngine({ threads: 1 })];
  try {
    const victim = await Victim.start(cluster);
    const ids: Promise<string>[] = [];
    const problems: string[] = [];
    for (let i = 0; i < faults; i++) {
      // Fresh jobs go in before each fault, so that it meets work in every phase.
      while (ids.length < ((i + 1) * jobCount) / faults) ids.push(submit(victim, jobs[ids.length], ids.length));
      await sleep(random.uniform(0, 1500));
      problems.push(...victim.casualties());
      const choices = Object.entries(victim.faults(random));
      const [name, apply] = choices[random.integer(choices.length)];
      log(`Fault ${i + 1} of ${faults}: ${name}`);
      await apply();
    }
    for (const [i, id] of (await Promise.all(ids)).entries()) {
      const problem = await verdict(victim, engine, jobs[i], id);
      if (problem) problems.push(`Job ${i} (${id}): ${problem}`);
    }
    const stored = await cluster.inRedis((redis) => redis.keys("posterity:job:*"));
    if (stored.length !== jobCount) problems.push(`${stored.length} jobs are stored, where ${jobCount} were submitted`);
    return [...problems, ...victim.casualties()];
  } finally {
    await Promise.all([cluster.close(), engine.close()]);
  }
}
