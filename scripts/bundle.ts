// Bundles the command, the threads, the exports and the console. Every thread parses all that it imports, so less is faster.
import { execFile } from "node:child_process";
import { chmodSync, readdirSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { type BuildOptions, type Plugin, build } from "esbuild";
import { packagePath } from "../src/platform/package.js";

/** These find files or load code by their own paths, or are optional. */
const UNBUNDLED: string[] = [
  "@fastify/swagger-ui",
  "assemblyscript",
  "canvas",
  "msgpackr-extract",
  "pg",
  "pino",
  "piscina",
  "sucrase",
];

/** Zod's messages in other languages are a third of its size. */
const englishOnly: Plugin = {
  name: "english-only",
  setup: (bundler) =>
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    })),
};

const SHARED: BuildOptions = { absWorkingDir: packagePath(), bundle: true, format: "esm", logLevel: "warning" };

const FOR_NODE: BuildOptions = {
  ...SHARED,
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  external: UNBUNDLED,
  // Names stay, so that a stack trace can be read.
  minifySyntax: true,
  minifyWhitespace: true,
};

/** These threads start with every `run`, so they are precompiled as the command is. */
const ENGINE_THREADS: string[] = ["compute-thread", "coordinator-thread"];

const importsThroughLauncher: Plugin = {
  name: "imports-through-launcher",
  setup: (bundler) =>
    bundler.onLoad({ filter: /platform.import-module\.ts$/ }, () => ({
      contents: "export const importModule = launcherImport;",
    })),
};

/** One file in the form that `loadPrecompiled` takes, and its bytecode. */
async function precompile(entry: string, name: string): Promise<void> {
  const path = packagePath("dist", `${name}.bundle.js`);
  const { outputFiles } = await build({
    ...FOR_NODE,
    outfile: path,
    sourcemap: "linked",
    sourcesContent: false,
    // The escapes below shift the map's columns, and short lines keep that from reaching far.
    lineLimit: 500,
    entryPoints: [entry],
    format: "cjs",
    write: false,
    plugins: [englishOnly, importsThroughLauncher],
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: { js: '(function (module, require, bundleUrl, launcherImport) { "use strict";' },
    footer: { js: "})" },
  });
  // Text of one byte a character is read several times as fast.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  for (const file of outputFiles) writeFileSync(file.path, file.text.replace(/[\u0080-\uffff]/g, escaped));
  await promisify(execFile)(process.execPath, ["--import", "tsx", packagePath("scripts", "precompile.ts"), path]);
}

async function bundleEngineThread(name: string): Promise<void> {
  await precompile(`workers/${name}.ts`, name);
  const contents = `import { loadPrecompiled } from "./src/platform/precompiled.js";
    export default loadPrecompiled(__dirname + "/${name}.bundle.js").exports.default;`;
  await build({
    ...FOR_NODE,
    stdin: { contents, resolveDir: packagePath() },
    format: "cjs",
    outfile: `dist/${name}.cjs`,
  });
}

export async function bundle(): Promise<void> {
  const others = readdirSync(packagePath("workers"))
    .map((file) => file.replace(/\.ts$/, ""))
    .filter((name) => !ENGINE_THREADS.includes(name))
    .map((name): [string, string] => [name, `workers/${name}.ts`]);
  await build({
    ...FOR_NODE,
    entryPoints: { index: "src/index.ts", ...Object.fromEntries(others) },
    outdir: "dist",
    splitting: true,
    plugins: [englishOnly],
    sourcemap: true,
    sourcesContent: false,
    banner: {
      js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
    },
  });
  await Promise.all(ENGINE_THREADS.map(bundleEngineThread));
  await precompile("src/cli/main.ts", "command");
  await build({ ...FOR_NODE, entryPoints: ["src/cli/launch.ts"], outfile: "dist/posterity.js" });
  chmodSync(packagePath("dist", "posterity.js"), 0o755);
  await build({ ...SHARED, entryPoints: ["src/client/index.ts"], outfile: "dist/client.js" });
  await build({
    ...SHARED,
    entryPoints: [
      "console/main.tsx",
      "console/index.html",
      "console/icon.svg",
      "styles/console.css",
      "styles/report.css",
    ].map((file) => `src/web/${file}`),
    outdir: "dist/web",
    entryNames: "[name]",
    loader: { ".html": "copy", ".svg": "copy" },
    minify: true,
  });
}
