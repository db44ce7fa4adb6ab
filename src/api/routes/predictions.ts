import { planPrediction } from "../../jobs/prediction/plan.js";
import { predictionSchema, wholePredictionSchema } from "../../jobs/prediction/request.js";
import { statusSchema } from "../../jobs/status.js";
import { parseInput } from "../../platform/validation.js";
import type { Api, Collaborators } from "../instance.js";
import { problems } from "../problems.js";
import { findJob, jobParams } from "./job-lookup.js";
import { submit, submitHeaders } from "./jobs.js";
import { requireResult } from "./results.js";

export function predictionRoutes(api: Api, collaborators: Collaborators): void {
  const accepted = statusSchema.describe("The prediction is stored as a job. Its draws will hold the trajectories.");
  const shared = { tags: ["jobs"], headers: submitHeaders };
  // The planner checks the body, since what is valid depends on the model.
  const validatorCompiler = () => (): boolean => true;

  api.post(
    "/v1/jobs/:id/predictions",
    {
      schema: {
        ...shared,
        operationId: "predictFromJob",
        summary: "Simulate from a finished job's posterior",
        params: jobParams,
        body: predictionSchema,
        response: { 202: accepted, ...problems(400, 404, 409, 413, 415, 422) },
      },
      validatorCompiler,
    },
    async (request, reply) => {
      const record = await findJob(collaborators.service, request);
      requireResult(record, "false");
      const body = { ...parseInput(predictionSchema, request.body ?? {}), job: record.id };
      return submit(collaborators, request, reply, body, planPrediction);
    },
  );

  api.post(
    "/v1/predictions",
    {
      schema: {
        ...shared,
        operationId: "submitPrediction",
        summary: "Simulate from a prior before any fit, or from a finished job",
        body: wholePredictionSchema,
        response: { 202: accepted, ...problems(400, 409, 413, 415, 422) },
      },
      validatorCompiler,
    },
    (request, reply) => submit(collaborators, request, reply, request.body, planPrediction),
  );
}
