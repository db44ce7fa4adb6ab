// Errors as RFC 9457 problem documents.
import { STATUS_CODES } from "node:http";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { QuotaFull } from "../jobs/bulk/admission.js";
import { DataLost } from "../jobs/bulk/bulk-store.js";
import type { Limits } from "../jobs/limits.js";
import { StoreUnavailable, reasonOf } from "../jobs/redis/refusals.js";
import { NewerFormat } from "../jobs/store/record.js";
import { TooManyWaiting } from "../jobs/uploads/turns.js";
import { InvalidInput, type Issue } from "../platform/errors.js";
import { sourceStack } from "../platform/stack.js";

export const problemSchema = z
  .object({
    type: z.string().describe("Names the kind of problem, and never changes."),
    title: z.string(),
    status: z.int(),
    detail: z.string().describe("What is wrong and how to mend it."),
    errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
    requestId: z.string().describe("As in the service's log."),
  })
  .meta({ id: "Problem" });

export class HttpProblem extends Error {
  constructor(
    readonly status: number,
    readonly kind: string,
    detail: string,
    readonly extra: { errors?: readonly Issue[]; headers?: Record<string, string> } = {},
  ) {
    super(detail);
  }
}

const RETRY_SOON: Record<string, string> = { "retry-after": "2" };

function asProblem(error: FastifyError, limits: Limits): HttpProblem {
  if (error instanceof HttpProblem) return error;
  if (error instanceof InvalidInput)
    return new HttpProblem(422, "invalid-input", error.message, { errors: error.issues });
  if (error instanceof StoreUnavailable)
    return new HttpProblem(
      503,
      "store-unavailable",
      `${error.message}. Try again shortly; with an Idempotency-Key, a repeat is safe.`,
      { headers: RETRY_SOON },
    );
  if (error instanceof NewerFormat) return new HttpProblem(503, "newer-format", error.message, { headers: RETRY_SOON });
  if (error instanceof DataLost) return new HttpProblem(500, "data-lost", error.message);
  if (error instanceof QuotaFull) return new HttpProblem(409, "storage-full", error.message);
  if (error instanceof TooManyWaiting)
    return new HttpProblem(429, "too-many-uploads", error.message, { headers: RETRY_SOON });
  if (error.code === "FST_ERR_CTP_BODY_TOO_LARGE") {
    return new HttpProblem(
      413,
      "too-large",
      `The body is over the limit, which is ${limits.maxBodyMb} MB for JSON and ${limits.maxDatasetMb} MB for a table. Upload large data to POST /v1/datasets, send less, or have the limit raised.`,
    );
  }
  if (error.code === "FST_ERR_CTP_INVALID_MEDIA_TYPE")
    return new HttpProblem(415, "media-type", "The body must be JSON. Send the header Content-Type: application/json.");
  const status = error.statusCode ?? 500;
  return status < 500
    ? new HttpProblem(status, "bad-request", error.message)
    : new HttpProblem(
        500,
        "internal-error",
        "The service failed, which is a bug to report. Its log has the cause under this requestId.",
      );
}

export function problemHandler(
  limits: Limits,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => FastifyReply {
  return (error, request, reply) => {
    const { status, kind, message, extra } = asProblem(error, limits);
    if (status === 500) request.log.error({ reason: error.message, stack: sourceStack(error) }, "A request failed");
    if (error instanceof StoreUnavailable) request.log.warn({ reason: reasonOf(error) }, "A request was refused");
    const body = {
      type: `urn:posterity:${kind}`,
      title: STATUS_CODES[status],
      status,
      detail: message,
      errors: extra.errors,
      requestId: request.id,
    };
    return reply
      .status(status)
      .headers(extra.headers ?? {})
      .type("application/problem+json")
      .send(JSON.stringify(body));
  };
}

const EXAMPLES: Record<number, [kind: string, description: string]> = {
  400: ["malformed-json", "The body is not valid JSON."],
  401: ["unauthorized", "The API key is missing or wrong."],
  403: ["foreign-origin", "The request came from a web page of another origin."],
  404: ["not-found", "There is no such thing, or it belongs to another key."],
  409: ["conflict", "The request does not fit the present state."],
  413: ["too-large", "The body is over the limit."],
  415: ["media-type", "The body is not of a type that this route reads."],
  422: ["invalid-input", "A field is wrong. The reply names it and the cure."],
  429: ["too-many-requests", "A limit on requests or on unfinished jobs is reached. See Retry-After."],
  503: ["store-unavailable", "Redis or the store is down, frozen or full. See Retry-After."],
};

/** The documentation of a route's errors: those given, and those that any route under /v1 can have. */
export function problems(...statuses: number[]): Record<number, unknown> {
  return documentProblems([...statuses, 401, 403, 429, 503]);
}

export function documentProblems(statuses: number[]): Record<number, unknown> {
  return Object.fromEntries(
    statuses.map((status) => {
      const [kind, description] = EXAMPLES[status];
      const example = {
        type: `urn:posterity:${kind}`,
        title: STATUS_CODES[status],
        status,
        detail: description,
        requestId: "b7e2c1d0-4f",
      };
      return [status, { description, content: { "application/problem+json": { schema: problemSchema, example } } }];
    }),
  );
}
