import { SingleBar } from "cli-progress";
import { formatDuration } from "../platform/estimates.js";
import { counted, formatCount } from "../platform/phrases.js";
import { printable } from "./table.js";

export interface Reading {
  fraction: number;
  simulations: number;
  stage?: string | null | undefined;
  rate: number | null;
  secondsLeft: number | null;
}

const LINE_EVERY_MS = 2000;

export function describeProgress({ fraction, simulations, stage, rate, secondsLeft }: Reading): string {
  const parts = [
    `${Math.floor(100 * fraction)}%`,
    secondsLeft !== null && `${formatDuration(secondsLeft)} left`,
    rate && `${formatCount(rate)}/s`,
    simulations > 0 && counted(simulations, "simulation"),
    stage,
  ];
  return printable(parts.filter(Boolean).join(", "));
}

/** A bar on a terminal, and elsewhere a plain line now and then. Both go to standard error. */
export class ProgressDisplay {
  private bar: SingleBar | undefined;
  private lastLine: number = performance.now();

  /** With `isForProgram`, each reading is a line of JSON. */
  constructor(private readonly isForProgram: boolean = false) {}

  /** `notice` says why a job cannot move. */
  show(reading: Reading, notice: string | null = null): void {
    if (this.isForProgram) return console.error(JSON.stringify({ progress: reading, notice }));
    const text = notice ?? describeProgress(reading);
    if (process.stderr.isTTY) {
      const options = {
        format: "{bar} {text}",
        barsize: 20,
        barCompleteChar: "█",
        barIncompleteChar: "░",
        clearOnComplete: true,
        linewrap: true,
        gracefulExit: false,
      };
      if (!this.bar) (this.bar = new SingleBar(options)).start(1, 0, { text });
      this.bar.update(reading.fraction, { text });
    } else if (performance.now() - this.lastLine >= LINE_EVERY_MS) {
      this.lastLine = performance.now();
      console.error(text);
    }
  }

  end(): void {
    this.bar?.stop();
  }
}
