import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import { jsonSchemaTransform, jsonSchemaTransformObject } from "fastify-type-provider-zod";
import type { z } from "zod";
import { VERSION } from "../platform/package.js";
import type { Api } from "./instance.js";
import { publicPath } from "./public-path.js";
import { ROUTE_EXAMPLES, problemExample } from "./route-examples.js";

type Document = ReturnType<typeof jsonSchemaTransformObject>;

/** Every named schema is emitted for both input and output, though most are used in only one direction. */
function withoutUnusedSchemas(document: Document): Document {
  const { paths, components } = document as { paths: unknown; components: { schemas: Record<string, unknown> } };
  const referencesIn = (value: unknown): string[] =>
    [...JSON.stringify(value).matchAll(/#\/components\/schemas\/(\w+)/g)].map(([, name]) => name);
  const used = new Set(referencesIn(paths));
  for (const name of used) for (const next of referencesIn(components.schemas[name])) used.add(next);
  components.schemas = Object.fromEntries([...used].sort().map((name) => [name, components.schemas[name]]));
  return document;
}

/** The provider takes a body to be one schema. One given by its media type is a file. */
function withFileBodies(input: Parameters<typeof jsonSchemaTransform>[0]): ReturnType<typeof jsonSchemaTransform> {
  const { content } = (input.schema?.body ?? {}) as { content?: Record<string, { schema: z.ZodType }> };
  if (!content) return jsonSchemaTransform(input);
  const [[type, file]] = Object.entries(content);
  return jsonSchemaTransform({ ...input, schema: { ...input.schema, body: file.schema, consumes: [type] } });
}

interface Operation {
  operationId: string;
  requestBody?: Carrier;
  responses: Record<string, Carrier>;
}

interface Carrier {
  content?: Record<string, { example?: unknown }>;
}

function withExamples(document: Document): Document {
  const attach = (carrier: Carrier | undefined, example: unknown): void => {
    const kinds = Object.entries(carrier?.content ?? {});
    for (const [type, media] of kinds)
      media.example = kinds.length > 1 ? (example as Record<string, unknown>)[type] : example;
  };
  const operations = Object.values((document as { paths: Record<string, Record<string, Operation>> }).paths).flatMap(
    (path) => Object.values(path),
  );
  for (const { operationId, requestBody, responses } of operations) {
    attach(requestBody, ROUTE_EXAMPLES[operationId]?.request);
    for (const [status, response] of Object.entries(responses)) {
      if (status === "204") delete response.content;
      attach(response, Number(status) < 300 ? ROUTE_EXAMPLES[operationId]?.reply : problemExample(Number(status)));
    }
  }
  return document;
}

/** Generates the OpenAPI document from the routes' schemas, and serves it. It must be registered before them. */
export async function registerDocumentation(api: Api): Promise<void> {
  await api.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: {
        title: "Posterity",
        version: VERSION,
        description: "Fits simulator models to data. Post a job, poll its status, and fetch the posterior.",
      },
      servers: [{ url: "/" }],
      tags: [
        { name: "jobs", description: "Submit jobs and fetch their results." },
        { name: "catalog", description: "The methods, models and data that a job can name." },
        { name: "operations", description: "Health and metrics." },
      ],
      components: {
        securitySchemes: {
          apiKey: { type: "http", scheme: "bearer", description: "Needed when the service has API keys." },
        },
      },
      security: [{ apiKey: [] }, {}],
    },
    transform: withFileBodies,
    transformObject: (input) => withExamples(withoutUnusedSchemas(jsonSchemaTransformObject(input))),
  });
  await api.register(swaggerUi, {
    routePrefix: "/docs",
    staticCSP: true,
    validatorUrl: false,
    // Relative to /docs/json, so that it holds under any path of a proxy.
    transformSpecification: (document) => ({ ...document, servers: [{ url: "../" }] }),
    transformSpecificationClone: false,
  });
  api.get("/openapi.yaml", { schema: { hide: true } }, (request, reply) => {
    const text = api.swagger({ yaml: true }).replace(/^(servers:\n +- url: )\/$/m, `$1${publicPath(request) || "/"}`);
    return reply.type("application/yaml").send(text);
  });
}
