// The compiler's complaints, as issues that give the line, the column and the source line.
import type { Issue } from "../../platform/errors.js";
import type { Capability } from "../manifest.js";

const MOST_ISSUES = 10;

const DECLARATIONS: Record<Capability | "setup" | "simulateGroup", string> = {
  setup: "(): void",
  simulate: "(theta: Vector, out: Vector): void",
  simulateGroup: "(group: Group): void",
  summarize: "(data: Vector, out: Vector): void",
  logLikelihood: "(theta: Vector, row: i32, module: i32): f64",
  gradient: "(theta: Vector, row: i32, module: i32, weight: f64, out: Vector): void",
  estimatingFunction: "(theta: Vector, data: Vector, row: i32, out: Vector): void",
};

function issueAt(source: string, line: number, column: number, message: string): Issue {
  const text = (source.split("\n")[line - 1] ?? "").trim().slice(0, 200);
  return { field: "source", message: `Line ${line}, column ${column}: ${message}\n    ${text}` };
}

export function divisionIssue(source: string, offset: number): Issue {
  const before = source.slice(0, offset).split("\n");
  return issueAt(
    source,
    before.length,
    before[before.length - 1].length + 1,
    "This integer division truncates, so that 1 / 2 is 0. Write <f64>a / b or 1.0 / 2 for the fraction, or <i32>(a / b) for the whole part.",
  );
}

function issueFrom(source: string, report: string): Issue {
  const message = report.split("\n")[0].replace(/^ERROR( \w+)?: /, "");
  const place = / in model\.ts\((\d+),(\d+)\)/.exec(report);
  if (place) return issueAt(source, Number(place[1]), Number(place[2]), message);
  const [, name] = / in entry\.ts/.test(report) ? (/model\.(\w+)/.exec(report) ?? []) : [];
  if (name && name in DECLARATIONS) {
    const declaration = `export function ${name}${DECLARATIONS[name as Capability]}`;
    return { field: "source", message: `Its ${name} is missing or has other types. Declare it as: ${declaration}` };
  }
  if (/posterity\/inputs\.ts/.test(report))
    return {
      field: "config",
      message: "A config entry or covariate has a name that AssemblyScript reserves. Rename it.",
    };
  return { field: "source", message };
}

/** `output` is all that the compiler wrote. */
export function compileIssues(source: string, output: string): Issue[] {
  const reports = output.split(/^(?=(?:ERROR|WARNING|INFO|FAILURE)\b)/m).filter((part) => part.startsWith("ERROR"));
  const issues = reports.slice(0, MOST_ISSUES).map((report) => issueFrom(source, report));
  if (issues.length === 0) return [{ field: "source", message: "The compiler failed on it. Simplify it." }];
  return [...new Map(issues.map((issue) => [issue.message, issue])).values()];
}
