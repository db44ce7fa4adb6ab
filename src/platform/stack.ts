// Stack traces in lines of the source. The maps are read only when there is a bug, so no run pays for them.
import { existsSync, readFileSync } from "node:fs";
import { SourceMap, type SourceMapPayload, type SourceMapping } from "node:module";
import { posix } from "node:path";
import { packagePath } from "./package.js";

/** A frame's place in one of the bundles: all before its file, the file, the line and the column. */
const PLACE = /(?<=\(|at (?:async )?)(?:file:|\/|[A-Z]:\\).*[/\\]dist[/\\]([\w.-]+\.js):(\d+):(\d+)/g;

const maps: Map<string, SourceMap | null> = new Map();

function mapOf(path: string): SourceMap | null {
  if (!maps.has(path))
    maps.set(path, existsSync(path) ? new SourceMap(JSON.parse(readFileSync(path, "utf8")) as SourceMapPayload) : null);
  return maps.get(path) ?? null;
}

export function sourceStack(error: unknown): string {
  const stack = (error instanceof Error && error.stack) || String(error);
  return stack.replace(PLACE, (place, file: string, line: string, column: string) => {
    const map = mapOf(packagePath("dist", `${file}.map`));
    const entry: Partial<SourceMapping> = map?.findEntry(Number(line) - 1, Number(column) - 1) ?? {};
    const { originalSource, originalLine = 0, originalColumn = 0 } = entry;
    return originalSource ? `${posix.join("dist", originalSource)}:${originalLine + 1}:${originalColumn + 1}` : place;
  });
}
