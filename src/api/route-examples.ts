// The examples of the OpenAPI document, by operation, and by media type where there are several. A test checks each against its schema.
import type { Result } from "../engine/result-schema.js";
import type { JobStatus } from "../jobs/status.js";
import { panelOf } from "../web/panels/panel.js";
import { documentProblems } from "./problems.js";

const job: Record<string, unknown> = {
  model: "normal",
  data: [1.2, 0.4, 2.1],
  prior: { mu: { dist: "normal", mean: 0, sd: 5 }, sigma: { dist: "constant", value: 1 } },
  summaries: ["mean"],
  method: { name: "abc-smc" },
  seed: 42,
};

const running: JobStatus = {
  id: "0b0f6c1e-6f0e-4d55-9a53-3f4c1d2e7a10",
  state: "running",
  method: "abc-smc",
  model: "normal",
  seed: 42,
  labels: [],
  priority: "normal",
  progress: {
    fraction: 0.4,
    simulations: 31_000,
    stage: "generation 5",
    rate: 155_000,
    seconds: 0.2,
    secondsLeft: 0.3,
  },
  hasResult: true,
  notice: null,
  error: null,
  createdAt: "2026-01-05T09:00:00.000Z",
  startedAt: "2026-01-05T09:00:00.004Z",
  finishedAt: null,
  expiresAt: null,
};

const predicting: JobStatus = { ...running, method: "predict", progress: { ...running.progress, stage: "simulating" } };

const cancelled: JobStatus = {
  ...running,
  state: "cancelled",
  finishedAt: "2026-01-05T09:00:00.300Z",
  expiresAt: "2026-01-12T09:00:00.300Z",
};

const id = "5d41c0de9a7b4c3e8f21a6b07c9d3e42";

const result: Result = {
  method: "abc-smc",
  seed: 42,
  stopReason: "converged",
  parameters: [
    {
      name: "mu",
      mean: 1.22,
      sd: 0.57,
      quantiles: { "0.025": 0.09, "0.5": 1.22, "0.975": 2.34 },
      ess: 1810,
      mcse: 0.013,
    },
  ],
  draws: { count: 2000, chains: 0, weighted: true },
  simulations: { total: 81_234, failed: 0 },
  verdict: "sound",
  warnings: [],
  details: { tolerance: 0.11 },
  provenance: { version: "0.1.0", model: { name: "normal", hash: id }, job },
};

const manifest: object = {
  name: "waits",
  parameters: [{ name: "rate", prior: { dist: "gamma", shape: 2, rate: 1 } }],
  capabilities: ["simulate"],
};
const source = `import { Vector, random } from "posterity";

export function simulate(theta: Vector, out: Vector): void {
  random.fillExponential(out, theta[0]);
}
`;
const model: object = {
  ...manifest,
  id,
  origin: "uploaded",
  host: "wasm",
  methods: ["abc-smc", "bsl"],
  configSchema: { type: "object" },
};
const dataset: object = { id, rows: 3, columns: [{ name: "y", first: [1.2, 0.4, 2.1] }], notes: [] };

export const ROUTE_EXAMPLES: Partial<Record<string, { request?: unknown; reply: unknown }>> = {
  submitJob: { request: job, reply: running },
  predictFromJob: { request: { rows: 10, set: { mu: "mu + 1" }, derived: { largest: "max(y)" } }, reply: predicting },
  submitPrediction: { request: { job: { model: "normal" }, rows: 10 }, reply: predicting },
  getSimulations: { reply: "mu,mean\n-3.1,-2.87\n0.4,0.95\n" },
  listJobs: { reply: { jobs: [running], nextCursor: null } },
  getJob: { reply: running },
  followJob: { reply: `data: ${JSON.stringify(running)}\n\n` },
  cancelJob: { reply: cancelled },
  getResult: { reply: result },
  getMarginals: {
    reply: {
      marginals: [{ name: "mu", low: -0.5, high: 2.5, posterior: [0.11, 0.59, 0.3], prior: [0.08, 0.078, 0.074] }],
    },
  },
  getPanels: {
    reply: {
      sets: [
        {
          title: "The data and the fit",
          note: "The ranges are of 200 simulations from the posterior.",
          level: 0.95,
          panels: [
            panelOf({
              title: "y",
              kind: "intervals",
              x: { label: "Row" },
              y: { label: "y" },
              band: [[1, -1.04, 0.44, 1.22, 2, 3.48]],
              observed: [[1, 1.2]],
            }),
          ],
        },
      ],
    },
  },
  getReport: { reply: '<!doctype html><html lang="en">…</html>' },
  getDraws: {
    reply: {
      "text/csv": "mu,weight\n1.07,0.55\n1.41,0.45\n",
      "application/json": { parameters: { mu: [1.07, 1.41] }, weight: [0.55, 0.45] },
    },
  },
  listMethods: {
    reply: {
      default: "auto",
      methods: [
        {
          name: "bsl",
          description: "Bayesian synthetic likelihood.",
          reference: 'Price, Drovandi, Lee and Nott, "Bayesian synthetic likelihood"',
          needs: ["simulate"],
          usesSummaries: true,
          options: { type: "object" },
          details: { type: "object" },
        },
      ],
    },
  },
  listModels: { reply: { models: [model] } },
  uploadModel: { request: { ...manifest, source }, reply: model },
  getModel: { reply: { ...manifest, id, source } },
  checkModel: {
    request: { data: [0.3, 1.4, 0.8], summaries: ["mean"] },
    reply: {
      ok: true,
      findings: [],
      simulations: { total: 200, failed: 0 },
      shape: { fewestRows: 3, mostRows: 3, columns: ["y"] },
      secondsPerSimulation: 2e-6,
      summaries: [{ name: "mean", min: 0.03, median: 0.52, max: 14, observed: 0.83 }],
    },
  },
  uploadDataset: { request: "y\n1.2\n0.4\n2.1\n", reply: dataset },
  listDatasets: { reply: { datasets: [dataset] } },
  getDataset: { reply: dataset },
  listExamples: { reply: { examples: [{ name: "normal", job }] } },
  getAccess: { reply: { allowed: true } },
  listWorkers: {
    reply: {
      workers: [{ id: "9f2c41d07be3", version: "0.1.0", threads: 8, busyThreads: 8, jobs: 1 }],
      queues: { jobs: 0, tasks: 8 },
    },
  },
  getHealth: { reply: { status: "ok" } },
  getReadiness: { reply: { status: "ok" } },
  getMetrics: { reply: "posterity_simulations_total 81234\n" },
};

export function problemExample(status: number): unknown {
  return (documentProblems([status])[status] as { content: Record<string, { example: unknown }> }).content[
    "application/problem+json"
  ].example;
}
