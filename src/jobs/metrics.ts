// Every label has a fixed set of values: no job id, key name or model name is ever one.
import { Counter, Gauge, Histogram, Registry, collectDefaultMetrics } from "prom-client";
import { METHODS } from "../methods/registry.js";

const SECONDS: number[] = [0.01, 0.05, 0.25, 1, 5, 15, 60, 300, 1800, 7200];
const BRIEF_SECONDS: number[] = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 5, 30];

/** One process's metrics. Each process has them all, and reports those of its roles. */
export class Metrics {
  readonly registry: Registry = new Registry();

  readonly requests: Counter = this.counter("http_requests_total", "Requests answered.", "method", "route", "status");
  readonly requestSeconds: Histogram = this.histogram(
    "http_request_seconds",
    "Time to answer a request.",
    BRIEF_SECONDS,
    "route",
  );
  readonly submitted: Counter = this.counter("jobs_submitted_total", "Jobs accepted.", "method");
  readonly queueDepth: Gauge = this.gauge("queue_depth", "Entries waiting, over the whole service.", "queue");
  readonly workers: Gauge = this.gauge("workers", "Live workers, over the whole service.");
  readonly redisUp: Gauge = this.gauge(
    "redis_up",
    "Whether Redis answers, takes writes and, for an API, has room for a job.",
  );
  readonly storeUp: Gauge = this.gauge("store_up", "Whether this process can use the store of bulk data.");
  readonly storeRoom: Gauge = this.gauge("store_room_bytes", "Room for new work in the store's folder.");
  readonly redisBytes: Gauge = this.gauge(
    "redis_memory_bytes",
    "Memory that Redis uses, what is promised to unfinished jobs, and its limit (0 for none).",
    "kind",
  );
  readonly redisSeconds: Gauge = this.gauge("redis_latency_seconds", "Time for one write.");

  readonly jobs: Counter = this.counter("jobs_total", "Jobs that reached a final state.", "method", "outcome");
  readonly jobSeconds: Histogram = this.histogram("job_seconds", "Running time of finished jobs.", SECONDS, "method");
  readonly waitSeconds: Histogram = this.histogram(
    "queue_wait_seconds",
    "Time from enqueueing to the start of work.",
    SECONDS,
    "queue",
  );
  readonly taskSeconds: Histogram = this.histogram("task_seconds", "Time that a task held a thread.", BRIEF_SECONDS);
  readonly simulations: Counter = this.counter("simulations_total", "Simulations run, repeated ones included.");
  readonly failures: Counter = this.counter("simulation_failures_total", "Simulations that failed.");
  readonly retries: Counter = this.counter("retries_total", "Work that was started again.", "kind");
  readonly threads: Gauge = this.gauge("threads", "Compute threads.");
  readonly busyThreads: Gauge = this.gauge("threads_busy", "Compute threads that hold a task.");
  readonly running: Gauge = this.gauge("jobs_running", "Jobs that this worker coordinates.");
  readonly jobProgress: Gauge = this.gauge(
    "job_progress_ratio",
    "Progress of the job in each coordinator slot.",
    "slot",
    "method",
  );
  readonly jobTolerance: Gauge = this.gauge(
    "job_tolerance",
    "ABC tolerance of the job in each coordinator slot.",
    "slot",
    "method",
  );
  readonly jobAcceptance: Gauge = this.gauge(
    "job_acceptance_ratio",
    "Acceptance rate of the job in each coordinator slot.",
    "slot",
    "method",
  );

  constructor() {
    // A counter that first appears at 1 hides that event from rate() and from alerts.
    for (const kind of ["job", "task", "lost-task", "enqueue"]) this.retries.inc({ kind }, 0);
    for (const { name: method } of METHODS) {
      for (const outcome of ["succeeded", "failed", "cancelled"]) this.jobs.inc({ method, outcome }, 0);
    }
  }

  /** Adds memory, CPU and event-loop metrics, less three whose names break Prometheus's conventions. */
  withProcessMetrics(): this {
    collectDefaultMetrics({ register: this.registry, prefix: "posterity_" });
    for (const kind of ["handles", "requests", "resources"])
      this.registry.removeSingleMetric(`posterity_nodejs_active_${kind}_total`);
    return this;
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `posterity_${name}`, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    const gauge = new Gauge({ name: `posterity_${name}`, help, labelNames, registers: [this.registry] });
    // A gauge that this process never sets must be absent, not zero.
    if (labelNames.length === 0) gauge.remove();
    return gauge;
  }

  private histogram(name: string, help: string, buckets: number[], ...labelNames: string[]): Histogram {
    return new Histogram({ name: `posterity_${name}`, help, buckets, labelNames, registers: [this.registry] });
  }
}
