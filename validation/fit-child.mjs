// Fits one job with the built package. It is plain JavaScript, so that no loader adds to its time or memory.
import { LocalEngine } from "../dist/index.js";

process.once("message", async ({ job, threads, modelsFolder }) => {
  const start = performance.now();
  const engine = new LocalEngine({ threads, modelsFolder });
  const { result, draws } = await engine.fit(job);
  const seconds = (performance.now() - start) / 1000;
  await engine.close();
  const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
  const { user, system } = process.cpuUsage();
  process.send({ result, draws, seconds, processorSeconds: (user + system) / 1e6, megabytes }, () => process.exit());
});
