import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Files share a process, so the engine and its kernels are loaded and optimised once.
    isolate: false,
    // One more than the cores, since the tests of faults spend much of their time waiting.
    maxWorkers: availableParallelism() + 1,
    // These only end a test that hangs. No test measures speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
