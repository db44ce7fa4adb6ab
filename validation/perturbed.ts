// The perturbed data of Miller and Dunson's examples, and the score of a clustering.
import { dot, multiplyLower } from "../src/stats/linear/linalg.js";
import { cholesky } from "../src/stats/numerics/numeric.js";
import { Random } from "../src/stats/random/random.js";
import { keyFromSeed } from "../src/stats/random/streams.js";
import { cumulative, drawIndex } from "../src/stats/samples/weighted.js";

export interface NormalMixture {
  shares: number[];
  means: number[];
  sds: number[];
}

export const TWO_CLUSTERS: NormalMixture = { shares: [0.5, 0.5], means: [-2, 2], sds: [0.7, 0.8] };
export const FOUR_CLUSTERS: NormalMixture = {
  shares: [0.25, 0.3, 0.25, 0.2],
  means: [-3.5, 0, 3, 6],
  sds: [0.8, 0.4, 0.5, 0.5],
};

/** Section 5.1: a Dirichlet process of concentration 500 around the mixture, by its Pólya urn, plus noise of sd 0.25. */
export function perturbedMixture({ shares, means, sds }: NormalMixture, count: number, seed: number): number[] {
  const random = new Random(keyFromSeed(`perturbed mixture ${seed}`));
  const totals = cumulative(Float64Array.from(shares));
  const atoms: number[] = [];
  for (let i = 0; i < count; i++) {
    const c = drawIndex(totals, random.uniform());
    atoms.push(random.uniform() < 500 / (500 + i) ? random.normal(means[c], sds[c]) : atoms[random.integer(i)]);
  }
  return atoms.map((atom) => random.normal(atom, 0.25));
}

/** Equation 6.1. */
export function perturbedSeries(count: number, seed: number, wave: number = 0.5): number[] {
  const random = new Random(keyFromSeed(`perturbed series ${seed}`));
  const x = [0, 0, 0, 0];
  for (let t = 1; t <= count; t++)
    x.push(dot([0.25, -0.25, 0.25, 0.25], x.slice(-4)) + random.normal(wave * Math.sin(t)));
  return x.slice(4);
}

const SHAPE: number[] = [0.6, 2.7, -3.3, -4.9, -2.5];
const SCALE: number[][] = [
  [1, -0.89, 0.93, -0.91, 0.98],
  [-0.89, 1, -0.94, 0.97, -0.91],
  [0.93, -0.94, 1, -0.96, 0.97],
  [-0.91, 0.97, -0.96, 1, -0.93],
  [0.98, -0.91, 0.97, -0.93, 1],
];

/** Section 7.1: y = -1 + 4 x2 + x2² / 4 + noise, with five standardised skew-normal covariates. */
export function perturbedRegression(count: number, seed: number, curvature: number = 0.25): Record<string, number[]> {
  const random = new Random(keyFromSeed(`perturbed regression ${seed}`));
  const factor = cholesky(SCALE.flat()) as Float64Array;
  const pull = SCALE.map((row) => dot(row, SHAPE));
  const means = pull.map((value) => value * Math.sqrt(2 / Math.PI / (1 + dot(pull, SHAPE))));
  const rows = Array.from({ length: count }, () => {
    const z = multiplyLower(factor, random.sample("normal", 5, 0));
    const sign = random.normal() < dot(SHAPE, z) ? 1 : -1;
    return z.map((value, j) => (sign * value - means[j]) / Math.sqrt(1 - means[j] ** 2));
  });
  return {
    y: rows.map(([x]) => random.normal(-1 + 4 * x + curvature * x * x)),
    ...Object.fromEntries(SHAPE.map((_, j) => [`x${j + 2}`, rows.map((row) => row[j])])),
  };
}

/** Section 5.2. Rows whose true label is 0 are left out. */
export function fMeasure(truth: ArrayLike<number>, found: ArrayLike<number>): number {
  const pairs = Array.from(truth, (label, i) => [label, found[i]]).filter(([label]) => label !== 0);
  const size = (test: (pair: number[]) => boolean): number => pairs.filter(test).length;
  const [classes, clusters] = [0, 1].map((side) => [...new Set(pairs.map((pair) => pair[side]))]);
  return classes.reduce((total, a) => {
    const own = size(([label]) => label === a);
    const scores = clusters.map((b) => (2 * size(([x, y]) => x === a && y === b)) / (own + size(([, y]) => y === b)));
    return total + (own / pairs.length) * Math.max(...scores);
  }, 0);
}
