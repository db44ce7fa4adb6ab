// Problems as a user would bring them: a folder of models that can only simulate, and jobs that give only data.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { packagePath } from "../../src/platform/package.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { PROBLEMS } from "./all.js";
import { type Covariates, type Problem, type Values, listOf } from "./problem.js";
import type { Exact } from "./reference.js";

export interface Posed {
  job: Record<string, unknown>;
  y: Values;
  x: Covariates;
  random: Random;
}

function columnNames({ columns = 1 }: Problem): string[] {
  return Array.from({ length: columns }, (_, j) => `y${j + 1}`);
}

/** The seed decides the covariates, the data and the fit. */
export function pose(problem: Problem, seed: number): Posed {
  const { name, rows, truth, columns = 1 } = problem;
  const random = new Random(keyFromSeed(`${name} ${seed}`));
  const x = problem.covariates?.(random, rows) ?? {};
  const y = problem.simulate(truth, random, x, rows * columns);
  const outputs = columnNames(problem).map((column, j): [string, number[]] => [
    column,
    listOf(rows, (i) => y[i * columns + j]),
  ]);
  return { job: { model: name, data: { ...x, ...Object.fromEntries(outputs) }, seed }, y, x, random };
}

export function writeModels(folder: string): void {
  const entryPoints = [packagePath("validation", "problems", "all.ts")];
  buildSync({ entryPoints, bundle: true, format: "esm", platform: "node", outfile: join(folder, "problems.mjs") });
  PROBLEMS.forEach((problem, k) => {
    const { name, priors, constraints, rows, columns = 1 } = problem;
    mkdirSync(join(folder, name), { recursive: true });
    const manifest = {
      parameters: Object.entries(priors).map(([parameter, prior]) => ({ name: parameter, prior })),
      constraints,
      covariates: Object.keys(pose(problem, 0).x),
      output: { columns: columnNames(problem) },
      module: "model.mjs",
    };
    writeFileSync(join(folder, name, "model.json"), JSON.stringify(manifest));
    const call = `PROBLEMS[${k}].simulate(Object.values(theta), random, job.covariates, ${rows * columns})`;
    const shaped =
      columns === 1 ? "y" : `Array.from({ length: ${rows} }, (_, i) => y.slice(i * ${columns}, (i + 1) * ${columns}))`;
    writeFileSync(
      join(folder, name, "model.mjs"),
      `import { PROBLEMS } from "../problems.mjs";\nexport function simulate(theta, random, job) { const y = ${call}; return ${shaped}; }\n`,
    );
  });
}

/** The largest shift of a mean, in exact sds, and the ratio of sds that is farthest from one. */
export function errorsOf(ours: Exact[], exact: Exact[]): { shift: number; ratio: number; isRight: boolean } {
  const shift = Math.max(...ours.map(({ mean }, j) => Math.abs(mean - exact[j].mean) / exact[j].sd));
  const ratios = ours.map(({ sd }, j) => sd / exact[j].sd);
  const ratio = ratios.reduce((a, b) => (Math.abs(Math.log(b)) > Math.abs(Math.log(a)) ? b : a));
  return { shift, ratio, isRight: shift <= 0.3 && ratio >= 0.8 && ratio <= 1.25 };
}
