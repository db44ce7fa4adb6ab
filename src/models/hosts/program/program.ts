// A thread's long-lived process of one program, started again after each fault. A fault becomes the failure of the one
// request that caused it, and the requests behind it are sent again, so no other simulation changes.
import { JobError } from "../../../platform/errors.js";
import { quoted } from "../../../platform/phrases.js";
import type { Launch } from "../../folder/read.js";
import type { Manifest } from "../../manifest.js";
import type { HostEnvironment } from "../open.js";
import { publicReason } from "../script-values.js";
import { type Answer, DEFAULT_TIMEOUT_SECONDS } from "../scripted.js";
import { Child, type Fault, type Patience } from "./child.js";

const FIRST_START_SECONDS = 30;
/** A program that has never answered is given up after faults at this many different inputs. A hang counts for five. */
const MOST_STRIKES = 100;
const LOG_LINES_A_SECOND = 200;

const CURES: Partial<Record<Fault["kind"], string>> = {
  garbage: "Write only replies to standard output, and all else to standard error.",
  surplus: "Write one line for each request.",
  hang: "Look for an endless loop, or raise timeoutSeconds in its manifest.",
};

function explain({ kind, did }: Fault): string {
  return `${did}. ${CURES[kind] ?? "Its standard error is in the log."}`;
}

export class Program {
  private child: Child | null = null;
  /** The setup line that the child last had, and whether it has answered anything else. */
  private setup: string | null = null;
  private isUsed: boolean = false;
  private startSeconds: number | null = null;
  private hasAnswered: boolean = false;
  private strikes: number = 0;
  private lastStruck: string = "";
  /** Exits that a new process has repeated, and that are therefore taken to come from the input. */
  private readonly repeatedExits: Set<string> = new Set();
  private logged: { second: number; lines: number } = { second: 0, lines: 0 };

  constructor(
    private readonly manifest: Manifest,
    private readonly launch: Launch,
    private readonly environment: HostEnvironment,
  ) {}

  /** One answer for each line. `setup` goes first to any process that has not just had it. */
  async ask(lines: readonly string[], setup: string | null): Promise<Answer[]> {
    const all: Answer[] = [];
    while (all.length < lines.length) {
      const child = await this.ready(setup);
      const { answers, fault } = await child.exchange(
        lines.slice(all.length),
        lines.length - all.length,
        this.patience,
      );
      all.push(...answers);
      this.noteStart(child);
      this.isUsed ||= answers.length > 0;
      this.hasAnswered ||= answers.length > 0;
      this.refuseIfFatal(fault ?? child.fault);
      if (!fault || this.mayBeInnocent(fault)) continue;
      if (fault.kind === "exit") this.repeatedExits.add(fault.did);
      if (!this.hasAnswered) await this.diagnose(fault, lines[all.length], child.ageSeconds);
      all.push({ error: `The program ${explain(fault)}` });
    }
    return all;
  }

  stop(): void {
    this.child?.stop();
    this.child = null;
  }

  private get patience(): Patience {
    return {
      seconds: this.manifest.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS,
      startSeconds: this.startSeconds === null ? FIRST_START_SECONDS : 1 + 3 * this.startSeconds,
    };
  }

  private noteStart({ startSeconds }: Child): void {
    if (startSeconds !== null) this.startSeconds = Math.max(this.startSeconds ?? 0, startSeconds);
  }

  private async start(): Promise<Child> {
    const { pulse, startGate } = this.environment;
    const start = (): Child => new Child(this.launch, pulse, (line) => this.log(line));
    return startGate ? startGate.pass(start) : start();
  }

  private async ready(setup: string | null, triesLeft: number = 2): Promise<Child> {
    if (this.child?.fault?.kind === "surplus") throw this.broken(explain(this.child.fault));
    if (!this.child || this.child.fault) [this.child, this.setup, this.isUsed] = [await this.start(), null, false];
    const { child } = this;
    if (setup === null || setup === this.setup) return child;
    const patience = { seconds: Math.max(this.patience.seconds, DEFAULT_TIMEOUT_SECONDS), startSeconds: 0 };
    const { answers, fault } = await child.exchange([setup], 1, patience);
    this.refuseIfFatal(fault);
    if (fault && triesLeft > 0 && (this.isUsed || fault.kind === "signal")) return this.ready(setup, triesLeft - 1);
    if (fault) throw this.broken(`was being set up, and ${explain(fault)}`);
    if ("error" in answers[0]) throw this.broken(`refused its setup: ${answers[0].error}`);
    this.setup = setup;
    return child;
  }

  private refuseIfFatal(fault: Fault | null): void {
    if (fault?.kind === "withdrawn") throw new JobError("cancelled", "The work was no longer wanted.");
    if (fault?.kind === "start" || fault?.kind === "surplus") throw this.broken(explain(fault));
  }

  /** An earlier request, or the system, may have done the harm. The request then gets a new process to itself. */
  private mayBeInnocent(fault: Fault): boolean {
    return this.isUsed && fault.kind !== "hang" && !this.repeatedExits.has(fault.did);
  }

  /** Tells a program that can never answer from one that fails at this input, and ends the job at once for the first. */
  private async diagnose(fault: Fault, line: string, ageSeconds: number): Promise<void> {
    if (this.strikes === 0 && !this.launch.setup) await this.tryAlone(fault, line, ageSeconds);
    const input = line.split('"seed"')[0];
    if (input !== this.lastStruck) this.strikes += fault.kind === "hang" ? 5 : 1;
    this.lastStruck = input;
    if (this.strikes >= MOST_STRIKES) throw this.broken(`has answered no request. At the last, it ${explain(fault)}`);
  }

  private async tryAlone(fault: Fault, line: string, ageSeconds: number): Promise<void> {
    const child = await this.start();
    const isHang = fault.kind === "hang";
    const patience = { seconds: isHang ? Math.min(this.patience.seconds, 5) : 0.2 + 2 * ageSeconds, startSeconds: 0 };
    const trial = await child.exchange(isHang ? [line] : [], 1, patience, isHang);
    child.stop();
    if (isHang && trial.answers.length > 0)
      throw this.broken("answers only when its input ends. Read one line at a time, and flush after each reply.");
    this.refuseIfFatal(trial.fault);
    if (!isHang && trial.fault && trial.fault.kind !== "hang")
      throw this.broken(`fails before its first request: it ${explain(trial.fault)}`);
  }

  private broken(complaint: string): JobError {
    this.stop();
    this.strikes = 0;
    return new JobError(
      "model-crashed",
      `The program of model ${quoted(this.manifest.name)} ${publicReason(complaint)}`,
    );
  }

  private log(line: string): void {
    const second = Math.floor(performance.now() / 1000);
    if (second !== this.logged.second) this.logged = { second, lines: 0 };
    const count = ++this.logged.lines;
    if (count > LOG_LINES_A_SECOND) return;
    this.environment.log(this.manifest.name, count < LOG_LINES_A_SECOND ? line : "(More lines are left out.)");
  }
}
