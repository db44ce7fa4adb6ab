import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { Metrics } from "../jobs/metrics.js";
import type { JobService } from "../jobs/service.js";
import type { Renderer } from "../web/renderer.js";

declare module "fastify" {
  interface FastifyRequest {
    /** The name of the caller's key. Set on every route under /v1. */
    owner: string;
    /** Lets go of a large body, so that the next can be read. It is called for any route once that has replied. */
    releaseBody: () => void;
  }

  interface FastifyInstance {
    basePath: string;
  }

  interface FastifyContextConfig {
    /** The route also answers a caller with no valid key, whose `owner` is empty. */
    isOpen?: boolean;
  }
}

export type Api = FastifyInstance<Server, IncomingMessage, ServerResponse, FastifyBaseLogger, ZodTypeProvider>;

/** What routes are given. They use it only while they handle a request, so the documentation can be built without it. */
export interface Collaborators {
  service: JobService;
  metrics: Metrics;
  renderer: Renderer;
  /** Aborts when the API begins to shut down, which ends waits and event streams. */
  closing: AbortSignal;
}
