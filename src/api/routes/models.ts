import { z } from "zod";
import { checkRequestSchema, planCheck, reportOfFailure } from "../../jobs/check-plan.js";
import type { JobService } from "../../jobs/service.js";
import { isFinal } from "../../jobs/store/record.js";
import { modelUploadSchema } from "../../jobs/uploads/models.js";
import { type CheckReport, checkReportSchema } from "../../method-runtime/model-check/report.js";
import { methodLibrary } from "../../methods/registry.js";
import { configSchema } from "../../models/config.js";
import { type Manifest, manifestSchema } from "../../models/manifest.js";
import type { ModelCode, ModelDefinition } from "../../models/model.js";
import { quoted, suggest } from "../../platform/phrases.js";
import { parseInput } from "../../platform/validation.js";
import type { Api, Collaborators } from "../instance.js";
import { HttpProblem, problems } from "../problems.js";
import { whileWanted } from "../waiting.js";

const CHECK_SECONDS = 240;
/** The planner checks the data, many times as fast as a schema would. */
const checkOutline = checkRequestSchema.extend({ data: z.unknown().optional() });

const tags: string[] = ["catalog"];
const params = z.object({ name: z.string().describe("A model's name or id.") });

const entrySchema = manifestSchema
  .extend({
    id: z.string(),
    origin: z.enum(["built-in", "operator", "uploaded"]),
    host: z.enum(["wasm", "module", "program"]),
    methods: z.array(z.string()),
    configSchema: z.record(z.string(), z.unknown()).describe("A JSON Schema."),
  })
  .meta({ id: "Model" });

type Entry = z.output<typeof entrySchema>;

function entryOf(manifest: Manifest, id: string, host: ModelCode["host"], origin: Entry["origin"]): Entry {
  const schema = z.toJSONSchema(configSchema(manifest), { io: "input" });
  return { ...manifest, id, origin, host, methods: methodLibrary.suiting(manifest), configSchema: schema };
}

async function listModels(service: JobService, owner: string): Promise<Entry[]> {
  const { builtIns } = service;
  const own = (await Promise.all((await builtIns.names()).map((name) => builtIns.find(name)))) as ModelDefinition[];
  const [operators, uploads] = await Promise.all([service.operatorModels(), service.models.list(owner)]);
  return [
    ...own.map(({ manifest, id }) => entryOf(manifest, id, "wasm", "built-in")),
    ...operators.map(({ manifest, id, code }) => entryOf(manifest, id, code.host, "operator")),
    ...uploads.map(({ head, id }) => entryOf(head, id, "wasm", "uploaded")),
  ];
}

async function findModel(service: JobService, owner: string, name: string): Promise<ModelDefinition> {
  const catalog = service.sources(owner).models;
  const definition = await catalog.find(name);
  if (definition) return definition;
  throw new HttpProblem(404, "not-found", `There is no model ${quoted(name)}. ${suggest(name, await catalog.names())}`);
}

/** The API runs no model, so a check is a job that is waited for and then removed. */
async function runCheck(
  service: JobService,
  owner: string,
  job: unknown,
  requestId: string,
  signal: AbortSignal,
): Promise<CheckReport> {
  const submitted = await service.submit(owner, job, { requestId, planner: planCheck });
  const retry = { headers: { "retry-after": "10" } };
  if (!("record" in submitted))
    throw new HttpProblem(429, "too-many-jobs", "This key has too many unfinished jobs. Wait for some to end.", retry);
  try {
    let record = await service.waitFor(submitted.record, AbortSignal.any([signal, AbortSignal.timeout(3000)]));
    const notice = record && (await service.status(record)).notice;
    if (record && !notice && !isFinal(record.state)) record = await service.waitFor(record, signal);
    if (record?.error) return reportOfFailure(record.error);
    const result = record?.state === "succeeded" ? await service.result(record) : null;
    if (result) return (JSON.parse(result) as { details: CheckReport }).details;
    const detail = notice
      ? "No running worker can run this model. Start one that has it, and try again."
      : `The check did not end within ${CHECK_SECONDS} seconds. Try again, or run posterity model check.`;
    throw new HttpProblem(503, "check-unfinished", detail, retry);
  } finally {
    await service.remove(submitted.record.id);
  }
}

export function modelRoutes(api: Api, { service, closing }: Collaborators): void {
  const models = z
    .object({ models: z.array(entrySchema) })
    .describe("Every model that you can use. Of uploads, every version, newest first.");
  api.get(
    "/v1/models",
    {
      schema: { tags, operationId: "listModels", summary: "List the models", response: { 200: models, ...problems() } },
    },
    async ({ owner }) => ({ models: await listModels(service, owner) }),
  );

  api.post(
    "/v1/models",
    {
      schema: {
        tags,
        operationId: "uploadModel",
        summary: "Upload a model",
        body: modelUploadSchema,
        response: { 201: entrySchema.describe("The model, ready for jobs."), ...problems(400, 409, 413, 415, 422) },
      },
    },
    async ({ owner, body }, reply) => {
      const { manifest, id } = await service.models.add(owner, body);
      return reply
        .status(201)
        .header("location", `/v1/models/${id}`)
        .send(entryOf(manifest, id, "wasm", "uploaded"));
    },
  );

  const model = manifestSchema
    .extend({ id: z.string(), source: z.string().optional(), wasm: z.string().optional() })
    .describe("The model's manifest, with its source or its binary where it has one.");
  api.get(
    "/v1/models/:name",
    {
      schema: {
        tags,
        operationId: "getModel",
        summary: "Get a model",
        params,
        response: { 200: model, ...problems(404) },
      },
    },
    async ({ owner, params: { name } }) => {
      const { manifest, id, source, code } = await findModel(service, owner, name);
      const wasm = source === undefined && code.host === "wasm" ? Buffer.from(code.wasm).toString("base64") : undefined;
      return { ...manifest, id, source, wasm };
    },
  );

  api.delete(
    "/v1/models/:name",
    {
      schema: {
        tags,
        operationId: "deleteModel",
        summary: "Delete an uploaded model: one version by its id, or all by their name",
        params,
        response: { 204: z.null().describe("Deleted. Jobs that use it go on."), ...problems(404, 409) },
      },
    },
    async ({ owner, params: { name } }, reply) => {
      if (await service.models.remove(owner, name)) return reply.status(204).send(null);
      await findModel(service, owner, name);
      throw new HttpProblem(409, "not-uploaded", `${quoted(name)} is the service's own. Only uploads can be deleted.`);
    },
  );

  api.post(
    "/v1/models/:name/check",
    {
      schema: {
        tags,
        operationId: "checkModel",
        summary: "Run a few simulations from a model's prior, and report its faults",
        params,
        body: checkRequestSchema.nullish(),
        response: { 200: checkReportSchema.describe("What was found."), ...problems(400, 404, 413, 415, 422) },
      },
      validatorCompiler: () => () => true,
    },
    async ({ owner, id, body, params: { name } }, reply) => {
      const { config, ...job } = parseInput(checkOutline, body ?? {});
      const model = { name: (await findModel(service, owner, name)).id, config };
      return runCheck(service, owner, { ...job, model }, id, whileWanted(reply, closing, CHECK_SECONDS));
    },
  );
}
