/** Ceilings that protect a shared service. Each is above real use, and each can be set by the operator. */
export interface Limits {
  /** Of a JSON request body. */
  maxBodyMb: number;
  /** Of an uploaded table's file. */
  maxDatasetMb: number;
  /** Models that one key may keep, and as many data sets. */
  maxUploads: number;
  /** Of all that one key keeps: jobs, models and data sets. */
  maxStoredMb: number;
  /** Levels of nesting in a JSON body. */
  maxDepth: number;
  /** Rows times columns of observed data. */
  maxDataValues: number;
  /** In one result. */
  maxDraws: number;
  /** That a method's options imply for one of its arrays. */
  maxMemoryMb: number;
  /** Unfinished jobs of one key. */
  maxQueuedJobs: number;
  /** For one key, on one API instance. */
  maxRequestsPerMinute: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxBodyMb: 32,
  maxDatasetMb: 200,
  maxUploads: 1000,
  maxStoredMb: 50_000,
  maxDepth: 32,
  maxDataValues: 25_000_000,
  maxDraws: 2_000_000,
  maxMemoryMb: 400,
  maxQueuedJobs: 50_000,
  maxRequestsPerMinute: 3_000_000,
};
