import { z } from "zod";
import { DEFAULT_METHOD, METHODS } from "../../methods/registry.js";
import { CAPABILITIES } from "../../models/manifest.js";
import type { Api } from "../instance.js";
import { problems } from "../problems.js";

const jsonSchema = z.record(z.string(), z.unknown()).describe("A JSON Schema.");

const methodEntry = z.object({
  name: z.string(),
  description: z.string(),
  reference: z.string(),
  needs: z.array(z.enum(CAPABILITIES)),
  usesSummaries: z.boolean(),
  options: jsonSchema,
  details: jsonSchema,
});

export function methodRoutes(api: Api): void {
  const tags = ["catalog"];

  const methods = z.object({ default: z.string(), methods: z.array(methodEntry) }).describe("Every method.");
  api.get(
    "/v1/methods",
    {
      schema: {
        tags,
        operationId: "listMethods",
        summary: "List the methods and their options",
        response: { 200: methods, ...problems() },
      },
    },
    () => ({
      default: DEFAULT_METHOD,
      methods: METHODS.map(({ name, description, reference, needs, usesSummaries, options, details }) => ({
        name,
        description,
        reference,
        needs: [...needs],
        usesSummaries,
        options: z.toJSONSchema(options, { io: "input" }),
        details: z.toJSONSchema(details()),
      })),
    }),
  );
}
