// The package's "posterity/client": a typed client that needs only fetch, so it also runs in a browser.
import createFetchClient, { type Client as FetchClient } from "openapi-fetch";
import type { components, paths } from "./generated/openapi.js";
import { retrying } from "./retry.js";

export type { components, paths };
export type Job = paths["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"];
export type Status = components["schemas"]["Status"];
export type Result = components["schemas"]["Result"];
export type Prediction = paths["/v1/jobs/{id}/predictions"]["post"]["requestBody"]["content"]["application/json"];
export type ReadOptions = NonNullable<paths["/v1/datasets"]["post"]["parameters"]["query"]>;
export type Problem = components["schemas"]["Problem"];

export interface ClientOptions {
  url: string;
  /** The secret of an API key. */
  key?: string | undefined;
  /** How long to keep trying while the service is away or busy. By default, a minute. */
  retrySeconds?: number;
}

export interface WaitOptions {
  /** Gets the status about once a second. */
  onProgress?: (status: Status) => void;
  /** Ends the wait. The job goes on unless you cancel it. */
  signal?: AbortSignal;
}

/** The service refused a request. */
export class ServiceError extends Error {
  override readonly name: string = "ServiceError";

  constructor(
    readonly status: number,
    /** Missing when something else answered, such as a proxy. */
    readonly problem: Problem | undefined,
  ) {
    super(problem?.detail ?? `The service answered ${status}.`);
  }
}

/** The body of a reply from `client.api`, or a `ServiceError`. */
export async function unwrap<Body>(
  reply: Promise<{ data?: Body; error?: unknown; response: Response }>,
): Promise<Body> {
  const { data, error, response } = await reply;
  if (!response.ok) throw new ServiceError(response.status, typeof error === "object" ? (error as Problem) : undefined);
  return data as Body;
}

export function isFinished({ finishedAt }: Status): boolean {
  return finishedAt !== null;
}

function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

export class Client {
  /** Every route, typed from the OpenAPI document. */
  readonly api: FetchClient<paths>;

  constructor({ url, key, retrySeconds = 60 }: ClientOptions) {
    const headers = key ? { authorization: `Bearer ${key}` } : {};
    this.api = createFetchClient<paths>({ baseUrl: url.replace(/\/+$/, ""), headers, fetch: retrying(retrySeconds) });
  }

  /** The key makes a retry safe. Give your own to make a restart of your program safe too. */
  submit(job: Job, idempotencyKey: string = randomKey()): Promise<Status> {
    return unwrap(this.api.POST("/v1/jobs", { body: job, params: { header: { "idempotency-key": idempotencyKey } } }));
  }

  status(id: string): Promise<Status> {
    return unwrap(this.api.GET("/v1/jobs/{id}", { params: { path: { id } } }));
  }

  /** The job's final status, however it ends. */
  async wait(id: string, { onProgress, signal }: WaitOptions = {}): Promise<Status> {
    const header = { prefer: onProgress ? "wait=1" : "wait=30" };
    for (;;) {
      const status = await unwrap(
        this.api.GET("/v1/jobs/{id}", { params: { path: { id }, header }, signal: signal ?? null }),
      );
      onProgress?.(status);
      if (isFinished(status)) return status;
    }
  }

  /** A job that failed gives a `ServiceError` with the reason. */
  result(id: string): Promise<Result> {
    return unwrap(this.api.GET("/v1/jobs/{id}/result", { params: { path: { id } } }));
  }

  /** Submits a job and waits for its result. */
  async fit(job: Job, options: WaitOptions = {}): Promise<{ id: string; result: Result }> {
    const { id } = await this.submit(job);
    await this.wait(id, options);
    return { id, result: await this.result(id) };
  }

  /** Submits a prediction from a finished job, by its id, or from the prior of a job that is written out. */
  submitPrediction(job: string | Job, request: Prediction = {}, idempotencyKey: string = randomKey()): Promise<Status> {
    const params = { header: { "idempotency-key": idempotencyKey } };
    return unwrap(this.api.POST("/v1/predictions", { body: { ...request, job }, params }));
  }

  /** Submits a prediction and waits for its result. The draws of the `id` that it gives hold the trajectories. */
  async predict(
    job: string | Job,
    request: Prediction = {},
    options: WaitOptions = {},
  ): Promise<{ id: string; result: Result }> {
    const { id } = await this.submitPrediction(job, request);
    await this.wait(id, options);
    return { id, result: await this.result(id) };
  }

  /** The simulations that a job kept, as CSV. Upload it as a data set to use it in a method's `table`. */
  simulations(id: string): Promise<string> {
    return unwrap(this.api.GET("/v1/jobs/{id}/simulations", { params: { path: { id } }, parseAs: "text" }));
  }

  draws(id: string, format: "csv" | "json" | "arviz" = "csv"): Promise<string> {
    return unwrap(
      this.api.GET("/v1/jobs/{id}/draws", { params: { path: { id }, query: { format } }, parseAs: "text" }),
    );
  }

  /** A self-contained HTML page. */
  report(id: string): Promise<string> {
    return unwrap(this.api.GET("/v1/jobs/{id}/report", { params: { path: { id } }, parseAs: "text" }));
  }

  cancel(id: string): Promise<Status> {
    return unwrap(this.api.POST("/v1/jobs/{id}/cancel", { params: { path: { id } } }));
  }

  async delete(id: string): Promise<void> {
    await unwrap(this.api.DELETE("/v1/jobs/{id}", { params: { path: { id } } }));
  }

  /** Uploads a table file as it was saved. The reply's `id` is for a job's `dataset`, and its `notes` say how the file was read. */
  uploadDataset(file: Blob, query: ReadOptions = {}): Promise<components["schemas"]["Dataset"]> {
    const headers = { "content-type": "application/octet-stream" };
    return unwrap(
      this.api.POST("/v1/datasets", { params: { query }, body: file, bodySerializer: () => file, headers }),
    );
  }
}
