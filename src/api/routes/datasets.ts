import type { Readable } from "node:stream";
import type { FastifyRequest } from "fastify";
import { BodyReader } from "../bodies.js";
import { z } from "zod";
import { datasetHeadSchema } from "../../data/dataset.js";
import { readOptionsSchema } from "../../data/read-options.js";
import type { Limits } from "../../jobs/limits.js";
import { quoted } from "../../platform/phrases.js";
import type { Api, Collaborators } from "../instance.js";
import { HttpProblem, problems } from "../problems.js";

const datasetSchema = datasetHeadSchema.extend({ id: z.string() }).meta({ id: "Dataset" });

function noSuchDataset(id: string): HttpProblem {
  return new HttpProblem(404, "not-found", `There is no data set ${quoted(id)}. GET /v1/datasets lists yours.`);
}

/** Needs a scope of its own, in which every body is taken as bytes. */
export function datasetRoutes(api: Api, { service }: Collaborators, limits: Limits): void {
  const tags = ["catalog"];
  const params = z.object({ id: z.string().describe("The data set's id.") });
  api.removeAllContentTypeParsers();
  const reader = new BodyReader(Math.round(1e6 * limits.maxDatasetMb));
  api.addContentTypeParser("*", (request: FastifyRequest, stream: Readable) => reader.read(request, stream));

  const file = { schema: z.any().describe("A CSV, TSV, JSON or xlsx file. Its media type is not looked at.") };
  api.post(
    "/v1/datasets",
    {
      schema: {
        tags,
        operationId: "uploadDataset",
        summary: "Upload a table",
        querystring: readOptionsSchema,
        body: { content: { "application/octet-stream": file } } as unknown as z.ZodAny,
        response: { 201: datasetSchema.describe("How the file was read."), ...problems(409, 413, 422) },
      },
    },
    async ({ owner, body, query }, reply) => {
      const dataset = await service.datasets.add(owner, (body as Buffer | undefined) ?? Buffer.alloc(0), query);
      return reply.status(201).header("location", `/v1/datasets/${dataset.id}`).send(dataset);
    },
  );

  const datasets = z.object({ datasets: z.array(datasetSchema) }).describe("Newest first.");
  api.get(
    "/v1/datasets",
    {
      schema: {
        tags,
        operationId: "listDatasets",
        summary: "List your tables",
        response: { 200: datasets, ...problems() },
      },
    },
    async ({ owner }) => ({ datasets: await service.datasets.list(owner) }),
  );

  api.get(
    "/v1/datasets/:id",
    {
      schema: {
        tags,
        operationId: "getDataset",
        summary: "Describe a table",
        params,
        response: { 200: datasetSchema.describe("How the file was read."), ...problems(404) },
      },
    },
    async ({ owner, params: { id } }) => {
      const dataset = (await service.datasets.list(owner, id)).at(0);
      if (!dataset) throw noSuchDataset(id);
      return dataset;
    },
  );

  api.delete(
    "/v1/datasets/:id",
    {
      schema: {
        tags,
        operationId: "deleteDataset",
        summary: "Delete a table",
        params,
        response: { 204: z.null().describe("Deleted. Jobs that use it go on."), ...problems(404) },
      },
    },
    async ({ owner, params: { id } }, reply) => {
      if (!(await service.datasets.remove(owner, id))) throw noSuchDataset(id);
      return reply.status(204).send(null);
    },
  );
}
