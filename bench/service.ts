// Drives and observes a service of real processes. Memory and processor time are read from /proc, so on Linux only.
import { readFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { Cluster, type Spawned } from "../scripts/cluster.js";
import { together } from "../src/engine/batches.js";
import { parseInfo } from "../src/jobs/redis/connection.js";
import type { JobStatus } from "../src/jobs/status.js";
import { CONJUGATE_JOB } from "../validation/conjugate.js";

export const SMALL_JOB: object = { ...CONJUGATE_JOB, method: { name: "abc-rejection", simulations: 5000 }, seed: 1 };
export const ENDLESS_JOB: object = { ...CONJUGATE_JOB, method: { name: "abc-rejection", simulations: 1e12 }, seed: 1 };

const agent: Agent = new Agent({ keepAlive: true, timeout: 4000 });

/** Plain node:http, since fetch would cost more than the routes that are measured. */
export function call(
  url: string,
  method: string = "GET",
  body?: object,
  headers: Record<string, string> = {},
): Promise<{ status: number; text: string }> {
  return new Promise((resolve, reject) => {
    const sent = request(
      url,
      { agent, method, headers: body ? { ...headers, "content-type": "application/json" } : headers },
      (response) => {
        let text = "";
        response
          .on("data", (piece: Buffer) => (text += piece.toString()))
          .on("end", () => resolve({ status: response.statusCode ?? 0, text }));
      },
    );
    sent.on("error", reject).end(body && JSON.stringify(body));
  });
}

async function statusFrom(reply: Promise<{ status: number; text: string }>): Promise<JobStatus> {
  const { status, text } = await reply;
  if (status >= 300) throw new Error(text);
  return JSON.parse(text) as JobStatus;
}

export function submit(url: string, job: object): Promise<JobStatus> {
  return statusFrom(call(`${url}/v1/jobs`, "POST", job));
}

export function statusOf(url: string, id: string): Promise<JobStatus> {
  return statusFrom(call(`${url}/v1/jobs/${id}`));
}

/** From the request to the result in hand. */
export async function fitThrough(url: string, job: object): Promise<void> {
  const { id, state } = await statusFrom(call(`${url}/v1/jobs`, "POST", job, { prefer: "wait=120" }));
  if (state !== "succeeded") throw new Error(`The job is ${state}`);
  await call(`${url}/v1/jobs/${id}/result`);
}

/** Requests a second, from 32 callers. */
export async function requestRate(url: string, seconds: number): Promise<number> {
  const end = performance.now() + 1000 * seconds;
  let answered = 0;
  const poll = async (): Promise<void> => {
    for (; performance.now() < end; answered++) if ((await call(url)).status !== 200) throw new Error(`${url} failed`);
  };
  await together(32, poll, 32);
  return answered / seconds;
}

export function megabytes({ child }: Spawned, field: "VmRSS" | "VmHWM"): number {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1]) / 1000;
}

export function cpuSeconds({ child }: Spawned): number {
  const fields = readFileSync(`/proc/${child.pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

/** A number from Redis's INFO. */
export async function redisFigure(cluster: Cluster, name: string): Promise<number> {
  const section = name.startsWith("total_") ? "stats" : "memory";
  return Number(parseInfo(await cluster.inRedis((redis) => redis.info(section))).get(name));
}

export async function withCluster<T>(
  body: (cluster: Cluster, redis: Spawned) => Promise<T>,
  checkout?: string,
): Promise<T> {
  const cluster = new Cluster(checkout);
  try {
    return await body(cluster, await cluster.redis());
  } finally {
    await cluster.close();
  }
}
