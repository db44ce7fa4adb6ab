import { Readable } from "node:stream";
import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { documentedJobSchema, labelSchema } from "../../jobs/job-schema.js";
import { planJob } from "../../jobs/planner.js";
import { StoreUnavailable } from "../../jobs/redis/refusals.js";
import type { JobService } from "../../jobs/service.js";
import { type JobStatus, statusSchema } from "../../jobs/status.js";
import { JOB_STATES, type JobRecord, isFinal } from "../../jobs/store/record.js";
import { formatCount } from "../../platform/phrases.js";
import { parseInput } from "../../platform/validation.js";
import type { Api, Collaborators } from "../instance.js";
import { HttpProblem, problems } from "../problems.js";
import { whileWanted } from "../waiting.js";
import { findJob, jobParams, noSuchJob } from "./job-lookup.js";

const LONGEST_WAIT_SECONDS = 120;

const prefer = z
  .string()
  .optional()
  .describe(`wait=N holds the reply until the job ends, for at most N seconds (${LONGEST_WAIT_SECONDS} at most).`);

export const submitHeaders = z.looseObject({
  "idempotency-key": z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe("A repeat with the same key and body gives the same job, for as long as that job is kept."),
  prefer,
});

const listQuery = z.strictObject({
  state: z.enum(JOB_STATES).optional(),
  label: labelSchema.optional(),
  limit: z.coerce.number().int().min(1).max(200).default(50),
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, "Use the nextCursor of the page before.")
    .optional(),
});

async function honourWait(
  { service, closing }: Collaborators,
  record: JobRecord,
  header: unknown,
  reply: FastifyReply,
): Promise<JobRecord> {
  const asked = typeof header === "string" ? /(?:^|[,;\s])wait\s*=\s*"?(\d+)/i.exec(header) : null;
  if (!asked || isFinal(record.state)) return record;
  const seconds = Math.min(Number(asked[1]), LONGEST_WAIT_SECONDS);
  void reply.header("preference-applied", `wait=${seconds}`);
  // The job exists, and the caller must learn so even if Redis goes away during the wait.
  const latest = await service.waitFor(record, whileWanted(reply, closing, seconds)).catch(() => record);
  if (!latest) throw noSuchJob(record.id);
  return latest;
}

/** Stores a job, or work that `planner` plans as one, and answers with its status. */
export async function submit(
  collaborators: Collaborators,
  request: FastifyRequest,
  reply: FastifyReply,
  body: unknown,
  planner: typeof planJob = planJob,
): Promise<JobStatus> {
  const { service } = collaborators;
  const headers = parseInput(submitHeaders, request.headers);
  const submitted = await service.submit(request.owner, body, {
    planner,
    idempotencyKey: headers["idempotency-key"],
    requestId: request.id,
  });
  if (!("record" in submitted)) {
    if (submitted.outcome === "conflict")
      throw new HttpProblem(
        409,
        "idempotency-conflict",
        "This Idempotency-Key was used with a different body. Use a new key for a new job.",
      );
    const detail = `You have ${formatCount(service.settings.limits.maxQueuedJobs)} unfinished jobs, which is the limit. Wait for some to finish, or cancel them.`;
    throw new HttpProblem(429, "too-many-jobs", detail, { headers: { "retry-after": "10" } });
  }
  request.releaseBody();
  const record = await honourWait(collaborators, submitted.record, headers.prefer, reply);
  void reply.status(202).header("location", `/v1/jobs/${record.id}`);
  return service.status(record);
}

/** Sends a comment while nothing changes, so that proxies keep the stream open. */
async function* statusEvents(service: JobService, id: string, signal: AbortSignal): AsyncGenerator<string> {
  let last = "";
  try {
    for await (const record of service.events.watch(id, signal)) {
      const status = JSON.stringify(await service.status(record));
      yield status === last ? ":\n\n" : `data: ${status}\n\n`;
      last = status;
      if (isFinal(record.state)) return;
    }
  } catch (error) {
    if (!(error instanceof StoreUnavailable)) throw error;
    yield "retry: 2000\n\n";
  }
}

export function jobRoutes(api: Api, collaborators: Collaborators): void {
  const { service, closing } = collaborators;
  const tags = ["jobs"];

  api.post(
    "/v1/jobs",
    {
      schema: {
        tags,
        operationId: "submitJob",
        summary: "Submit a job",
        headers: submitHeaders,
        body: documentedJobSchema(),
        response: {
          202: statusSchema.describe("The job is stored, and will reach a final state."),
          ...problems(400, 409, 413, 415, 422),
        },
      },
      // The planner checks the body, since what is valid depends on the model and the method.
      validatorCompiler: () => () => true,
    },
    (request, reply) => submit(collaborators, request, reply, request.body),
  );

  const page = z.object({ jobs: z.array(statusSchema), nextCursor: z.string().nullable() }).describe("One page.");
  api.get(
    "/v1/jobs",
    {
      schema: {
        tags,
        operationId: "listJobs",
        summary: "List your jobs, newest first",
        querystring: listQuery,
        response: { 200: page, ...problems(422) },
      },
    },
    async (request) => {
      const { cursor, ...filter } = request.query;
      const { jobs, next } = await service.store.list(request.owner, {
        ...filter,
        before: cursor === undefined ? undefined : Number(cursor),
      });
      return {
        jobs: await Promise.all(jobs.map((job) => service.status(job))),
        nextCursor: next === null ? null : String(next),
      };
    },
  );

  const status = { 200: statusSchema.describe("The job's status."), ...problems(404) };
  api.get(
    "/v1/jobs/:id",
    {
      schema: {
        tags,
        operationId: "getJob",
        summary: "Get a job's status",
        params: jobParams,
        headers: z.looseObject({ prefer }),
        response: status,
      },
      validatorCompiler: () => () => true,
    },
    async (request, reply) =>
      service.status(await honourWait(collaborators, await findJob(service, request), request.headers.prefer, reply)),
  );

  const stream = {
    description: "A status in each event, until the job ends.",
    content: { "text/event-stream": { schema: z.any() } },
  };
  api.get(
    "/v1/jobs/:id/events",
    {
      schema: {
        tags,
        operationId: "followJob",
        summary: "Follow a job's status",
        params: jobParams,
        response: { 200: stream, ...problems(404) },
      },
    },
    async (request, reply) => {
      const { id } = await findJob(service, request);
      void reply.type("text/event-stream").headers({ "cache-control": "no-store", "x-accel-buffering": "no" });
      return reply.send(Readable.from(statusEvents(service, id, whileWanted(reply, closing))));
    },
  );

  const description = "The job keeps its last valid partial result. One that has already ended is left as it is.";
  api.post(
    "/v1/jobs/:id/cancel",
    {
      schema: {
        tags,
        operationId: "cancelJob",
        summary: "Stop a job",
        description,
        params: jobParams,
        response: status,
      },
    },
    async (request) => {
      const record = await service.cancel(await findJob(service, request));
      if (!record) throw noSuchJob(request.params.id);
      return service.status(record);
    },
  );

  api.delete(
    "/v1/jobs/:id",
    {
      schema: {
        tags,
        operationId: "deleteJob",
        summary: "Stop a job and remove it",
        params: jobParams,
        response: { 204: z.undefined().describe("It is gone."), ...problems(404) },
      },
    },
    async (request, reply) => {
      await service.remove((await findJob(service, request)).id);
      return reply.status(204).send();
    },
  );
}
