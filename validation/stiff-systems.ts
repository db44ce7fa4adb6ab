// Stiff systems of the "Test set for initial value problem solvers" (Mazzia and Magherini), with its reference values.
import { compileCached } from "../scripts/build-wasm.js";
import { bindModel } from "../src/models/binding.js";
import { wasmDefinition } from "../src/models/built-in.js";
import { modelAssembly } from "../src/models/compiler/entry.js";
import { openModel } from "../src/models/hosts/open.js";
import { Pulse } from "../src/models/hosts/pulse.js";
import { manifestSchema } from "../src/models/manifest.js";
import { rowsFrom } from "../src/stats/numerics/rows.js";
import { keyFromSeed } from "../src/stats/random/streams.js";

export interface StiffSystem {
  name: string;
  /** The body of the derivative. It reads y and writes d, in words that AssemblyScript and C share. */
  equations: string;
  start: number[];
  end: number;
  absolute: number;
  reference: number[];
}

export const STIFF_SYSTEMS: StiffSystem[] = [
  {
    name: "Robertson",
    equations: `d[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
d[1] = 0.04 * y[0] - 1e4 * y[1] * y[2] - 3e7 * y[1] * y[1];
d[2] = 3e7 * y[1] * y[1];`,
    start: [1, 0, 0],
    end: 1e11,
    absolute: 1e-14,
    reference: [0.2083340149701255e-7, 0.8333360770334713e-13, 0.999999979166505],
  },
  {
    name: "Van der Pol",
    equations: `d[0] = y[1];
d[1] = ((1 - y[0] * y[0]) * y[1] - y[0]) * 1e6;`,
    start: [2, 0],
    end: 2,
    absolute: 1e-9,
    reference: [1.706167732170483, -0.8928097010247975],
  },
  {
    name: "HIRES",
    equations: `d[0] = -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007;
d[1] = 1.71 * y[0] - 8.75 * y[1];
d[2] = -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4];
d[3] = 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3];
d[4] = -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6];
d[5] = -280 * y[5] * y[7] + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6];
d[6] = 280 * y[5] * y[7] - 1.81 * y[6];
d[7] = -280 * y[5] * y[7] + 1.81 * y[6];`,
    start: [1, 0, 0, 0, 0, 0, 0, 0.0057],
    end: 321.8122,
    absolute: 1e-9,
    reference: [
      0.7371312573325668e-3, 0.1442485726316185e-3, 0.5888729740967575e-4, 0.1175651343283149e-2, 0.2386356198831331e-2,
      0.6238968252742796e-2, 0.2849998395185769e-2, 0.2850001604814231e-2,
    ],
  },
];

const MANIFEST = {
  name: "stiff-systems",
  parameters: ["system", "stops", "end", "absolute"].map((name) => ({
    name,
    prior: { dist: "normal", mean: 0, sd: 1 },
  })),
};

/** Its output is the number of evaluations, and then the last state. It stops on the way at equal intervals. */
const SOURCE = `import { Vector, advanceOde } from "posterity";
let evaluations = 0;
${STIFF_SYSTEMS.map(
  ({ equations }, k) => `function system${k}(time: f64, y: Vector, theta: Vector, d: Vector): void {
evaluations++;
${equations}
}`,
).join("\n")}
export function simulate(theta: Vector, out: Vector): void {
  evaluations = 0;
${STIFF_SYSTEMS.map(
  ({ start }, k) => `  if (theta[0] == ${k}) {
    const y = out.view(1, ${start.length + 1});
    ${start.map((value, i) => `y[${i}] = ${value};`).join(" ")}
    for (let i = 0.0; i < theta[1]; i++)
      advanceOde(system${k}, theta, y, (theta[2] * i) / theta[1], (theta[2] * (i + 1)) / theta[1], 1e-6, theta[3]);
  }`,
).join("\n")}
  out[0] = evaluations;
}`;

type Solver = (system: StiffSystem, options?: { runs?: number; stops?: number }) => Promise<number[]>;

/** The solver gives the last run's evaluations, and then its state. */
export async function openStiffSystems(): Promise<Solver> {
  const manifest = manifestSchema.parse(MANIFEST);
  const definition = wasmDefinition(manifest, await compileCached(modelAssembly(manifest, SOURCE), manifest.name));
  const { binding } = bindModel(definition, { table: null, observations: 9 });
  const model = await openModel(binding, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
  return async ({ name, end, absolute, start }, { runs = 1, stops = 1 } = {}) => {
    const theta = [STIFF_SYSTEMS.findIndex((system) => system.name === name), stops, end, absolute];
    const { values, stride } = await model.simulate(rowsFrom(new Array<number[]>(runs).fill(theta)), keyFromSeed(1), 0);
    return Array.from(values.subarray((runs - 1) * stride).subarray(0, 1 + start.length));
  };
}
