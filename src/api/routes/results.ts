import { Readable } from "node:stream";
import { setImmediate as breathe } from "node:timers/promises";
import { z } from "zod";
import { DRAW_FORMATS, exportDraws } from "../../data/export.js";
import { resultSchema } from "../../engine/result-schema.js";
import type { JobRecord } from "../../jobs/store/record.js";
import { keptIn } from "../../techniques/learning/kept-simulations.js";
import { NONE_KEPT, simulationsCsv } from "../../techniques/tables/simulations-csv.js";
import { marginalSchema } from "../../web/marginals.js";
import { panelSetSchema } from "../../web/panels/panel.js";
import type { Stored } from "../../web/renderer.js";
import type { Api, Collaborators } from "../instance.js";
import { HttpProblem, problems } from "../problems.js";
import { findJob, jobParams, noSuchJob } from "./job-lookup.js";

export const partialQuery = {
  partial: z
    .enum(["true", "false"])
    .default("false")
    .describe("Whether a running job's latest partial result will do."),
};

/** A partial result is never handed to a caller who expects the final one. */
export function requireResult({ state, error, hasResult }: JobRecord, partial: "true" | "false"): void {
  if (state === "failed")
    throw new HttpProblem(409, "job-failed", `The job failed, and has no result: ${error?.message}`);
  if (state === "cancelled" && !hasResult)
    throw new HttpProblem(409, "no-result", "The job was cancelled before it had any valid result. Submit it again.");
  if (state === "succeeded" || state === "cancelled" || (hasResult && partial === "true")) return;
  const detail = `The job is ${state}. Poll its status until it ends${hasResult ? ", or add partial=true for its result so far" : ""}.`;
  throw new HttpProblem(409, "not-finished", detail, { headers: { "retry-after": "1" } });
}

/** Lets other requests through between pieces, however fast the client reads. */
async function* politely(pieces: Iterable<string>): AsyncGenerator<string> {
  for (const piece of pieces) yield await breathe(piece);
}

export function resultRoutes(api: Api, { service, renderer }: Collaborators): void {
  const shared = { tags: ["jobs"], params: jobParams };

  api.get(
    "/v1/jobs/:id/result",
    {
      schema: {
        ...shared,
        operationId: "getResult",
        summary: "Get a job's result",
        querystring: z.strictObject(partialQuery),
        response: { 200: resultSchema.describe("The posterior's summary."), ...problems(404, 409, 422) },
      },
    },
    async (request, reply) => {
      const record = await findJob(service, request);
      requireResult(record, request.query.partial);
      const json = await service.result(record);
      if (json === null) throw noSuchJob(record.id);
      // Fastify sends a string as it is, which spares parsing the stored JSON.
      return reply.type("application/json").send(json as never);
    },
  );

  const querystring = z.strictObject({
    format: z.enum(DRAW_FORMATS).default("csv").describe("arviz is JSON for arviz.from_json, resampled by weight."),
    ...partialQuery,
  });
  const draws = {
    description:
      "A column for each free parameter and derived value, in a prediction for each simulated cell, then weight, then chain where there are chains.",
    content: { "text/csv": { schema: z.any() }, "application/json": { schema: z.any() } },
  };
  api.get(
    "/v1/jobs/:id/draws",
    {
      schema: {
        ...shared,
        operationId: "getDraws",
        summary: "Get a job's draws",
        querystring,
        response: { 200: draws, ...problems(404, 409, 422) },
      },
    },
    async (request, reply) => {
      const record = await findJob(service, request);
      const { format, partial } = request.query;
      requireResult(record, partial);
      const found = await service.draws(record);
      if (!found) throw noSuchJob(record.id);
      return reply
        .type(format === "csv" ? "text/csv; charset=utf-8" : "application/json")
        .send(Readable.from(politely(exportDraws(found, format))));
    },
  );

  const table = {
    description: "A row for each simulation: its parameters, then its summaries, which are empty where it failed.",
    content: { "text/csv": { schema: z.any() } },
  };
  api.get(
    "/v1/jobs/:id/simulations",
    {
      schema: {
        ...shared,
        operationId: "getSimulations",
        summary: "Get the simulations that a job kept",
        querystring: z.strictObject({ format: z.enum(["csv"]).default("csv") }),
        response: { 200: table, ...problems(404, 409, 422) },
      },
    },
    async (request, reply) => {
      const record = await findJob(service, request);
      requireResult(record, "false");
      const kept = keptIn(await service.sources(request.owner).artifact(record.id));
      if (!kept) throw new HttpProblem(409, "no-simulations", NONE_KEPT);
      return reply.type("text/csv; charset=utf-8").send(Readable.from(politely(simulationsCsv(kept))));
    },
  );

  /** Read together, so that a running job's result and draws belong to each other. */
  const stored = async (request: Parameters<typeof findJob>[1], partial: "true" | "false"): Promise<Stored> => {
    const record = await findJob(service, request);
    requireResult(record, partial);
    const [result, draws] = await service.store.readLarge(record.id, "result", "draws");
    if (!result || !draws) throw noSuchJob(record.id);
    return { result: record.state === "cancelled" ? ((await service.result(record)) ?? "") : result.toString(), draws };
  };

  const marginals = z
    .object({ marginals: z.array(marginalSchema) })
    .describe("For the first 200 parameters and derived values.");
  api.get(
    "/v1/jobs/:id/marginals",
    {
      schema: {
        ...shared,
        operationId: "getMarginals",
        summary: "Get a weighted histogram of each parameter",
        querystring: z.strictObject(partialQuery),
        response: { 200: marginals, ...problems(404, 409, 422) },
      },
    },
    async (request) => ({ marginals: await renderer.marginals(await stored(request, request.query.partial)) }),
  );

  const sets = z.object({ sets: z.array(panelSetSchema) }).describe("None for a job that gave only summaries.");
  api.get(
    "/v1/jobs/:id/panels",
    {
      schema: {
        ...shared,
        operationId: "getPanels",
        summary: "Get the numbers behind the plots of data against simulations",
        querystring: z.strictObject(partialQuery),
        response: { 200: sets, ...problems(404, 409, 422) },
      },
    },
    async (request) => ({ sets: await renderer.panels(await stored(request, request.query.partial)) }),
  );

  const page = { description: "One page that works offline.", content: { "text/html": { schema: z.string() } } };
  api.get(
    "/v1/jobs/:id/report",
    {
      schema: {
        ...shared,
        operationId: "getReport",
        summary: "Get a job's report",
        querystring: z.strictObject(partialQuery),
        response: { 200: page, ...problems(404, 409, 422) },
      },
    },
    async (request, reply) => {
      const { html, policy } = await renderer.report(await stored(request, request.query.partial));
      return reply
        .type("text/html; charset=utf-8")
        .header("content-security-policy", `${policy}; frame-ancestors 'none'`)
        .send(html);
    },
  );
}
