import { z } from "zod";
import type { Api, Collaborators } from "../instance.js";
import { documentProblems } from "../problems.js";

export function operationsRoutes(api: Api, { service, metrics }: Collaborators): void {
  const open = { tags: ["operations"], security: [] };
  const fine = z.object({ status: z.literal("ok") }).describe("All is well.");

  api.get(
    "/healthz",
    {
      schema: {
        ...open,
        operationId: "getHealth",
        summary: "Whether this process is alive",
        response: { 200: fine, ...documentProblems([403]) },
      },
    },
    () => ({ status: "ok" as const }),
  );

  api.get(
    "/readyz",
    {
      schema: {
        ...open,
        operationId: "getReadiness",
        summary: "Whether Redis and the store can take a job",
        response: { 200: fine, ...documentProblems([403, 503]) },
      },
    },
    async () => {
      await Promise.all([service.store.probe(), service.store.probeFolder()]);
      return { status: "ok" as const };
    },
  );

  const text = { description: "Prometheus's text format.", content: { "text/plain": { schema: z.string() } } };
  api.get(
    "/metrics",
    {
      schema: {
        ...open,
        operationId: "getMetrics",
        summary: "Metrics for Prometheus",
        response: { 200: text, ...documentProblems([403]) },
      },
    },
    async (_request, reply) => {
      await service.vitals.measure();
      return reply.type(metrics.registry.contentType).send(await metrics.registry.metrics());
    },
  );
}
