#!/usr/bin/env node
import { fileURLToPath } from "node:url";
import { loadPrecompiled } from "../platform/precompiled.js";
import type * as main from "./main.js";

const { exports } = loadPrecompiled<typeof main>(fileURLToPath(new URL("command.bundle.js", import.meta.url)));
const exitCode: number = await exports.execute(process.argv.slice(2));
// Output to a pipe is written first. Exiting then does not wait for a connection that is still retrying.
process.stdout.write("", () => process.exit(exitCode));
