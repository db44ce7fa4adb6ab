// Compiles or checks a model in a process of its own, which has no environment and limits on processor time and memory.
import { fork } from "node:child_process";
import { InvalidInput, type Issue, invalid } from "../../platform/errors.js";
import { packagePath } from "../../platform/package.js";
import type { Manifest } from "../manifest.js";
import { OUT_OF_TIME_SIGNAL } from "./cpu-limit.js";

export type CompileRequest = { manifest: Manifest } & ({ source: string } | { wasm: Uint8Array });
export type CompileReply = { wasm: Uint8Array } | { issues: readonly Issue[] };

const LIMIT_SECONDS = 60;
/** The compiler is JavaScript and its optimiser is WebAssembly, and each gets 512 MB. */
const MEMORY_FLAGS: string[] = ["--max-old-space-size=512", "--wasm-max-mem-pages=8192"];

/** The checked module. Throws an `InvalidInput` that says what is wrong with it. */
export function compileIsolated(request: CompileRequest, limitSeconds: number = LIMIT_SECONDS): Promise<Uint8Array> {
  const child = fork(packagePath("dist", "compiler-process.js"), [String(limitSeconds)], {
    env: {},
    execArgv: MEMORY_FLAGS,
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.once("message", (reply: CompileReply) => {
      if ("wasm" in reply) resolve(new Uint8Array(reply.wasm));
      else reject(new InvalidInput(reply.issues));
      child.kill("SIGKILL");
    });
    child.once("exit", (_code, signal) => {
      const cause =
        signal === OUT_OF_TIME_SIGNAL
          ? `took over ${limitSeconds} seconds of processor time`
          : "ran out of memory or crashed";
      reject(invalid("source" in request ? "source" : "wasm", `The compiler ${cause}. Make the model smaller.`));
    });
    child.send(request, () => undefined);
  });
}
