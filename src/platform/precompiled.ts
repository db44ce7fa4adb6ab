// Loads a bundle with the bytecode that the build made of it, so that the command and each thread start sooner.
// V8 refuses bytecode from another version of Node, and then compiles the bundle as usual.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { importModule } from "./import-module.js";

/** What a bundle's text evaluates to. */
type Wrapper = (module: { exports: unknown }, require: NodeJS.Require, url: string, load: typeof importModule) => void;

export function bytecodePath(bundle: string): string {
  return `${bundle}.bytecode`;
}

export function loadPrecompiled<Exports>(bundle: string): { exports: Exports; script: Script } {
  const cachedData = readFileSync(bytecodePath(bundle));
  const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
  const module = { exports: {} };
  (script.runInThisContext() as Wrapper)(module, createRequire(bundle), pathToFileURL(bundle).href, importModule);
  return { exports: module.exports as Exports, script };
}
