// The entry of the process that compiles or checks one model for `compileIsolated`, which then ends it.
import { once } from "node:events";
import { assemble } from "../src/models/compiler/assemble.js";
import { limitProcessorTime } from "../src/models/compiler/cpu-limit.js";
import { compileIssues, divisionIssue } from "../src/models/compiler/diagnostics.js";
import { modelAssembly } from "../src/models/compiler/entry.js";
import type { CompileReply, CompileRequest } from "../src/models/compiler/isolated.js";
import type { Manifest } from "../src/models/manifest.js";
import { checkInterface } from "../src/models/wasm-interface.js";
import { InvalidInput, messageOf } from "../src/platform/errors.js";

async function compile(manifest: Manifest, given: string): Promise<Uint8Array> {
  const source = given.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const divisions = (await import("../src/models/compiler/divisions.js")).watchDivisions("model.ts");
  const wasm = await assemble(modelAssembly(manifest, source)).catch((error: unknown) => {
    throw new InvalidInput(compileIssues(source, messageOf(error)));
  });
  if (divisions.size > 0) throw new InvalidInput([...divisions].slice(0, 10).map((at) => divisionIssue(source, at)));
  return wasm;
}

async function answer(request: CompileRequest): Promise<CompileReply> {
  try {
    const wasm = "source" in request ? await compile(request.manifest, request.source) : request.wasm;
    checkInterface(wasm, request.manifest.capabilities, "source" in request ? "source" : "wasm");
    return { wasm };
  } catch (error) {
    if (error instanceof InvalidInput) return { issues: error.issues };
    throw error;
  }
}

limitProcessorTime(Number(process.argv[2]));
// The listener keeps this process alive until its parent has read the reply, or has died.
process.on("disconnect", () => process.exit());
const [request] = (await once(process, "message")) as [CompileRequest];
process.send?.(await answer(request));
