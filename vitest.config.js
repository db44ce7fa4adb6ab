import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** `npm run test:quick`: the numerics, the readers, the samplers, and small jobs of most methods. None needs Redis. */
const QUICK = [
  "test/{codes,platform,samplers,stats}/**/*.test.ts",
  "test/{generated,data/read,data/covariates}.test.ts",
  "test/methods/{abc/adjust,abc/model-choice,abc/rejection,checks/predictive-check,empirical/bcel,synthetic/absl}.test.ts",
];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === "quick" ? QUICK : ["test/**/*.test.ts"],
    // Files share a process, so the engine and its kernels are loaded and optimised once.
    isolate: false,
    // One more than the cores, since the tests of faults spend much of their time waiting.
    maxWorkers: availableParallelism() + 1,
    // These only end a test that hangs. No test measures speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
