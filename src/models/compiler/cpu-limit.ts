// Limits the processor time of a process. The clock would also count the time that a busy machine gives to others.
import { Worker } from "node:worker_threads";

/** Nothing else sends it, so a parent knows why its child ended. */
export const OUT_OF_TIME_SIGNAL: NodeJS.Signals = "SIGALRM";

/** The watch runs on a thread of its own, since the main one may never yield. */
export function limitProcessorTime(seconds: number): void {
  const watch = `setInterval(() => {
    const { user, system } = process.cpuUsage();
    if (user + system > ${1e6 * seconds}) process.kill(process.pid, "${OUT_OF_TIME_SIGNAL}");
  }, 50)`;
  new Worker(watch, { eval: true, execArgv: [] }).unref();
}
