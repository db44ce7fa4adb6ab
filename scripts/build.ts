// Builds dist/, unless it was built from these very sources. A service that runs from it is then left undisturbed.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { digest } from "../src/platform/codec.js";
import { packagePath } from "../src/platform/package.js";
import { writeClientTypes } from "./client-types.js";

/** A change in any of these folders can change a job's draws or the shape of its checkpoint. */
const ENGINE_FOLDERS: string[] = [
  "assembly/sdk",
  "assembly/kernels",
  "src/stats",
  "src/models",
  "src/method-runtime",
  "src/samplers",
  "src/techniques",
  "src/methods",
  "src/engine",
];

function digestOf(folders: string[], others: string[] = []): string {
  const files = folders.flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" })
      .filter((file) => /\.(tsx?|json|css|html|svg)$/.test(file))
      .sort()
      .map((file) => join(folder, file)),
  );
  return digest(
    ...[...files, ...others].map((file) => readFileSync(packagePath(file), "utf8").replaceAll("\r\n", "\n")),
  );
}

/** The examples that `model new` copies get their adapters from the packages. */
const ADAPTERS: Record<string, string> = {
  "clients/python/src/posterity/adapter.py": "examples/models/decay-python/posterity.py",
  "clients/r/R/adapter.R": "examples/models/decay-r/posterity.R",
};

for (const [source, copy] of Object.entries(ADAPTERS)) {
  const [text, path] = [readFileSync(packagePath(source), "utf8"), packagePath(copy)];
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
}
await writeClientTypes();
const stamp: string = packagePath("dist", "build-id");
const buildId: string = digestOf(["assembly", "src", "workers", "scripts"], ["package.json", "package-lock.json"]);
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== buildId) {
  rmSync(packagePath("dist"), { recursive: true, force: true });
  await (await import("./build-wasm.js")).buildWasm();
  await (await import("./bundle.js")).bundle();
  writeFileSync(packagePath("dist", "engine-id"), digestOf(ENGINE_FOLDERS).slice(0, 12));
  writeFileSync(stamp, buildId);
}
if (process.argv.includes("--types") && !existsSync(packagePath("dist", "types"))) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", packagePath("tsconfig.types.json")], { stdio: "inherit" });
}
