// One running process of a program, from its start to its first fault.
import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { quoted } from "../../../platform/phrases.js";
import type { Launch } from "../../folder/read.js";
import type { Pulse } from "../pulse.js";
import type { Answer } from "../scripted.js";
import { parseReply } from "./protocol.js";

export interface Fault {
  kind: "start" | "exit" | "signal" | "garbage" | "surplus" | "hang" | "withdrawn";
  /** Follows "The program". */
  did: string;
}

export interface Exchange {
  /** To the first requests, in order. */
  answers: Answer[];
  /** What happened in place of the next answer. */
  fault: Fault | null;
}

export interface Patience {
  /** For each answer. */
  seconds: number;
  /** Added for a process's first. */
  startSeconds: number;
}

/** All that a program inherits. The service's own settings and secrets are in the rest. */
const INHERITED =
  /^(PATH|HOME|USER|LANG|LC_\w+|TZ|TMPDIR|TEMP|SYSTEMROOT|(DY)?LD_LIBRARY_PATH|PYTHON(PATH|HOME)|VIRTUAL_ENV|CONDA_PREFIX|R_HOME|R_LIBS\w*|JULIA_(DEPOT_PATH|PROJECT)|JAVA_HOME)$/i;
/** There is a process for each thread already. */
const DEFAULTS: Record<string, string> = {
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  MKL_NUM_THREADS: "1",
  PYTHONUNBUFFERED: "1",
  PYTHONHASHSEED: "0",
  // Tells an adapter that standard output is for replies from the start. Anywhere else, loading one changes nothing.
  POSTERITY_PROGRAM: "1",
};

const TICK_MS = 50;
const LONGEST_LINE = 2 ** 28;
const HAS_GROUPS: boolean = process.platform !== "win32";

/** A shell that kills the program's group when its input closes, as it does however this thread or process ends. */
function startGuard(group: number): ChildProcess {
  const script = `read _; kill -s KILL -- -${group}`;
  const guard = spawn("/bin/sh", ["-c", script], { detached: true, env: {}, stdio: ["pipe", "ignore", "ignore"] });
  return guard.on("error", () => undefined);
}

export class Child {
  /** How long its first answer took. */
  startSeconds: number | null = null;
  fault: Fault | null = null;
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly guard: ChildProcess | null;
  private readonly started: number = performance.now();
  private partLine: string = "";
  private isKilled: boolean = false;
  private waiting: { answers: Answer[]; count: number; silentMs: number; finish(): void } | null = null;

  constructor(
    { folder, command, env }: Launch,
    private readonly pulse: Pulse,
    log: (line: string) => void,
  ) {
    const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name)));
    const options = { cwd: folder, env: { ...inherited, ...DEFAULTS, ...env }, detached: HAS_GROUPS };
    this.process = spawn(command[0], command.slice(1), options);
    const { pid, stdin, stdout, stderr } = this.process;
    this.guard = HAS_GROUPS && pid !== undefined ? startGuard(pid) : null;
    this.process.on("error", (error: NodeJS.ErrnoException) => {
      log(error.message);
      const cause = error.code === "ENOENT" ? "its command was not found" : error.code;
      this.fail({ kind: "start", did: `could not be started (${cause})` });
    });
    // What it left running may hold its pipes open. They close, after their last lines, once that is killed too.
    this.process.on("exit", () => this.kill());
    this.process.on("close", (code, signal) => {
      this.fail(
        signal ? { kind: "signal", did: `was ended by ${signal}` } : { kind: "exit", did: `exited with code ${code}` },
      );
    });
    stdin.on("error", () => undefined);
    stdout.setEncoding("utf8").on("data", (text: string) => this.read(text));
    createInterface({ input: stderr }).on("line", (line) => log(line.slice(0, 2000)));
  }

  get ageSeconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Sends all the lines at once, and waits for `count` answers. With `isLast`, it then closes the program's input. */
  exchange(lines: readonly string[], count: number, patience: Patience, isLast: boolean = false): Promise<Exchange> {
    if (this.fault) return Promise.resolve({ answers: [], fault: this.fault });
    return new Promise((resolve) => {
      // Time is counted in ticks, so a machine that was paused does not take the pause for a hang.
      const timer = setInterval(() => {
        const seconds = patience.seconds + (this.startSeconds === null ? patience.startSeconds : 0);
        if (this.pulse.isWithdrawn) this.fail({ kind: "withdrawn", did: "was stopped" });
        else if ((waiting.silentMs += TICK_MS) > 1000 * seconds + TICK_MS)
          this.fail({ kind: "hang", did: `gave no answer within timeoutSeconds (${patience.seconds})` });
      }, TICK_MS);
      const finish = (): void => {
        clearInterval(timer);
        this.waiting = null;
        resolve({ answers: waiting.answers, fault: this.fault });
      };
      const waiting = (this.waiting = { answers: [] as Answer[], count, silentMs: 0, finish });
      this.process.stdin.write(lines.map((line) => `${line}\n`).join(""));
      if (isLast) this.process.stdin.end();
    });
  }

  stop(): void {
    this.fail({ kind: "withdrawn", did: "was stopped" });
  }

  private read(text: string): void {
    const lines = text.split("\n");
    lines[0] = this.partLine + lines[0];
    this.partLine = lines.pop() ?? "";
    if (this.partLine.length > LONGEST_LINE) this.fail({ kind: "garbage", did: "wrote a line with no end" });
    for (const line of lines) if (!this.fault && line.trim()) this.accept(line);
  }

  /** After a line that is not a reply, no later one can be matched to its request, so the process is ended. */
  private accept(line: string): void {
    const { waiting } = this;
    const answer = parseReply(line);
    if (!answer) return this.fail({ kind: "garbage", did: `wrote ${quoted(line)}, which is not a reply` });
    if (!waiting) return this.fail({ kind: "surplus", did: "wrote more replies than it had requests" });
    this.startSeconds ??= this.ageSeconds;
    waiting.silentMs = 0;
    if (waiting.answers.push(answer) === waiting.count) waiting.finish();
  }

  private fail(fault: Fault): void {
    this.fault ??= fault;
    this.kill();
    this.waiting?.finish();
  }

  private kill(): void {
    const { pid } = this.process;
    if (this.isKilled || pid === undefined) return;
    this.isKilled = true;
    try {
      process.kill(HAS_GROUPS ? -pid : pid, "SIGKILL");
    } catch {
      // It has ended already.
    }
    this.guard?.kill("SIGKILL");
  }
}
