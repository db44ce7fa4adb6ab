// Builds the Fastify app, apart from listening.
import { randomBytes } from "node:crypto";
import { setMaxListeners } from "node:events";
import type { Readable } from "node:stream";
import rateLimit from "@fastify/rate-limit";
import Fastify, { type FastifyBaseLogger, type FastifyRequest, LogController } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { z } from "zod";
import type { Limits } from "../jobs/limits.js";
import { quoted } from "../platform/phrases.js";
import { parseInput } from "../platform/validation.js";
import { Renderer } from "../web/renderer.js";
import { type AccessSettings, ownerOf, refuseForeignPages, unauthorized } from "./access.js";
import { BodyReader } from "./bodies.js";
import { registerDocumentation } from "./documentation.js";
import type { Api, Collaborators } from "./instance.js";
import { parseJsonBody } from "./json-body.js";
import { HttpProblem, problemHandler } from "./problems.js";
import { honourPublicPath, withoutBasePath } from "./public-path.js";
import { consoleRoutes } from "./routes/console.js";
import { datasetRoutes } from "./routes/datasets.js";
import { jobRoutes } from "./routes/jobs.js";
import { methodRoutes } from "./routes/methods.js";
import { modelRoutes } from "./routes/models.js";
import { operationsRoutes } from "./routes/operations.js";
import { overviewRoutes } from "./routes/overview.js";
import { predictionRoutes } from "./routes/predictions.js";
import { resultRoutes } from "./routes/results.js";

export interface ApiOptions extends Omit<Collaborators, "closing" | "renderer"> {
  access: AccessSettings;
  limits: Limits;
  log: FastifyBaseLogger;
  /** The path under which a proxy serves the API. */
  basePath?: string;
}

/** A caller's own id is used if it is safe to log and to send back. */
function requestIds(): (given: string | string[] | undefined) => string {
  const instance = randomBytes(4).toString("hex");
  let count = 0;
  return (given) =>
    typeof given === "string" && /^[\w.:-]{1,100}$/.test(given) ? given : `${instance}-${(count++).toString(36)}`;
}

function readRequests(api: Api, limits: Limits): void {
  api.removeAllContentTypeParsers();
  const reader = new BodyReader(Math.round(1e6 * limits.maxBodyMb));
  api.addContentTypeParser("application/json", async (request: FastifyRequest, stream: Readable) =>
    request.is404 ? undefined : parseJsonBody(await reader.read(request, stream), limits.maxDepth),
  );
  api.decorateRequest("releaseBody", () => undefined);
  api.addHook("onSend", (request, _reply, payload, done) => {
    request.releaseBody();
    done(null, payload);
  });
  api.setValidatorCompiler<z.ZodType>(({ schema }) => (input: unknown) => {
    try {
      return { value: parseInput(schema, input) };
    } catch (error) {
      return { error: error as Error };
    }
  });
  // Replies are typed by their schemas at compile time, and tests check them against the same.
  api.setSerializerCompiler(() => (body) => JSON.stringify(body));
}

function observeRequests(api: Api, options: ApiOptions): void {
  api.addHook("onRequest", (request, reply, done) => {
    void reply.header("x-request-id", request.id).header("x-content-type-options", "nosniff");
    refuseForeignPages(options.access, request);
    done();
  });
  api.addHook("onResponse", (request, reply, done) => {
    const { method } = request;
    const { url } = request.routeOptions;
    const route = url ?? "unmatched";
    const status = reply.statusCode;
    options.metrics.requests.inc({ method: url ? method : "any", route, status });
    options.metrics.requestSeconds.observe({ route }, reply.elapsedTime / 1000);
    // Polls that succeed would drown the rest. The route stands for the URL, where a careless client may put its key.
    const jobId = (request.params as { id?: string } | undefined)?.id;
    const entry = { method, route, status, owner: request.owner, jobId, ms: Math.round(reply.elapsedTime) };
    request.log[method === "GET" && status < 400 ? "debug" : "info"](entry, "Request answered");
    done();
  });
}

async function guardedRoutes(api: Api, { access, limits }: ApiOptions, collaborators: Collaborators): Promise<void> {
  await api.register(rateLimit, { global: false });
  const meter = api.createRateLimit({
    max: limits.maxRequestsPerMinute,
    timeWindow: 60_000,
    keyGenerator: (request) => request.owner || `address ${request.ip}`,
  });
  api.addHook("onRequest", async (request) => {
    request.owner = ownerOf(access, request.headers.authorization) ?? "";
    const use = await meter(request);
    if (!use.isAllowed && use.isExceeded) {
      const headers = { "retry-after": String(Math.max(1, use.ttlInSeconds)) };
      throw new HttpProblem(
        429,
        "too-many-requests",
        `The limit is ${use.max} requests a minute. Wait, and use Prefer: wait or the event stream in place of fast polling.`,
        { headers },
      );
    }
    if (!request.owner && !request.routeOptions.config.isOpen) throw unauthorized();
  });
  for (const routes of [jobRoutes, resultRoutes, predictionRoutes, overviewRoutes, methodRoutes, modelRoutes])
    routes(api, collaborators);
  await api.register((scoped: Api, _options, done) => {
    datasetRoutes(scoped, collaborators, limits);
    done();
  });
}

export async function buildApi(options: ApiOptions): Promise<Api> {
  const { limits, service, metrics, basePath = "" } = options;
  const nextId = requestIds();
  const onError = problemHandler(limits);
  const api: Api = Fastify({
    loggerInstance: options.log,
    logController: new LogController({ disableRequestLogging: true }),
    rewriteUrl: ({ url = "/" }) => (basePath ? withoutBasePath(url, basePath) : url),
    requestTimeout: 300_000,
    genReqId: (request) => nextId(request.headers["x-request-id"]),
    frameworkErrors: (error, request, reply) => void onError(error, request, reply),
  }).withTypeProvider<ZodTypeProvider>();

  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  api.addHook("preClose", (done) => {
    closing.abort();
    done();
  });
  api.decorateRequest("owner", "");
  api.setErrorHandler(onError);
  api.setNotFoundHandler((request) => {
    throw new HttpProblem(
      404,
      "not-found",
      `There is no route ${request.method} ${quoted(request.url.split("?")[0])}. See /docs for those that exist.`,
    );
  });
  readRequests(api, limits);
  observeRequests(api, options);
  honourPublicPath(api, basePath);

  const renderer = new Renderer();
  api.addHook("onClose", () => renderer.close());
  const collaborators = { service, metrics, renderer, closing: closing.signal };
  await registerDocumentation(api);
  await api.register((scoped: Api) => guardedRoutes(scoped, options, collaborators));
  operationsRoutes(api, collaborators);
  consoleRoutes(api);
  await api.ready();
  return api;
}
