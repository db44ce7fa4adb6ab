// Distances between whole samples. All that depends on the observed one alone is worked out once, as plain data.
import { dot } from "../linear/linalg.js";
import { type Heap, Kernel } from "../numerics/kernel.js";
import { sorted } from "../numerics/numeric.js";
import { type Rows, columnsOf, joinValues, makeRows, mapRows, rowOf } from "../numerics/rows.js";
import type { Random } from "../random/random.js";
import { median, quantileOfSorted, robustSpread, sd, sum } from "./describe.js";

interface SampleExports {
  mark(): number;
  release(mark: number): void;
  quantileGap(x: number, n: number, z: number, m: number, order: number): number;
  slicedGap(...args: [number, number, number, number, number, number, number, number]): number;
  cramerVonMises(x: number, n: number, z: number, m: number): number;
  lineEnergy(x: number, n: number, z: number, m: number): number;
  latticeDensity(...args: [number, number, number, number, number, number, number, number, number, number]): void;
  affinity(a: number, b: number, count: number): number;
  lineDiscrepancy(x: number, n: number, z: number, m: number, step: number, taps: number, reach: number): number;
  meanSimilarity(x: number, n: number, z: number, m: number, width: number, rate: number): number;
  matchingCost(x: number, z: number, n: number, width: number, order: number): number;
}

const kernel: Kernel<SampleExports> = new Kernel("samples");

export type SampleDistanceSpec =
  | { name: "wasserstein"; order?: 1 | 2 }
  | { name: "sliced-wasserstein"; order?: 1 | 2; directions?: number }
  | { name: "hellinger" | "mmd"; bandwidth?: number }
  | { name: "cramer-von-mises" | "energy" };

interface Lattice {
  step: number;
  anchors: Float64Array;
  starts: Float64Array;
}

type Form =
  | { form: "quantiles" | "matching" | "ranks" | "line-energy" }
  | { form: "slices"; directions: Rows }
  | { form: "densities"; lattice: Lattice }
  | { form: "line-discrepancy"; step: number }
  | { form: "pairs"; rate: number; own: number };

/** An observed sample, ready to be compared with others. */
export type Reference = Form & {
  /** The sample as its form wants it: sorted, projected or smoothed. */
  values: Float64Array;
  count: number;
  /** What each column is divided by. */
  scales: Float64Array;
  /** The distance is this root of what the kernel sums. */
  order: number;
  bandwidth: number | null;
};

function gaussianTaps(sdInNodes: number, reach: number): Float64Array {
  return Float64Array.from({ length: reach + 1 }, (_, k) => Math.exp(-0.5 * (k / sdInNodes) ** 2));
}

/** Sharing a value between two nodes adds a sixth of a step squared to its variance, which the taps leave out. */
const DENSITY_NODES = 3;
/** Five sds of the kernel, in nodes. */
const DENSITY_REACH = 15;
const DENSITY_TAPS: Float64Array = gaussianTaps(Math.sqrt(DENSITY_NODES ** 2 - 1 / 6), DENSITY_REACH).map(
  (tap, _, taps) => tap / (2 * sum(taps) - 1),
);
const MARGIN: number = 2 * DENSITY_REACH + 2;
const DISCREPANCY_NODES = 12;
const DISCREPANCY_REACH = 78;
const DISCREPANCY_TAPS: Float64Array = gaussianTaps(Math.sqrt(DISCREPANCY_NODES ** 2 - 1 / 3), DISCREPANCY_REACH).map(
  (tap) => tap / Math.sqrt(1 - 1 / (3 * DISCREPANCY_NODES ** 2)),
);

/** √(fg) vanishes away from the observed values, so the lattice skips the gaps that outliers leave. */
function latticeAround(ascending: Float64Array, step: number): Lattice {
  const anchors = [ascending[0]];
  const starts = [0];
  ascending.forEach((value, i) => {
    const isLast = i === ascending.length - 1;
    if (!isLast && (ascending[i + 1] - value) / step < 2 * MARGIN + 4) return;
    starts.push(starts[starts.length - 1] + Math.ceil((value - anchors[anchors.length - 1]) / step) + 2 * MARGIN + 1);
    if (!isLast) anchors.push(ascending[i + 1]);
  });
  return { step, anchors: Float64Array.from(anchors), starts: Float64Array.from(starts) };
}

/** A function that smooths a sample on the lattice, and gives the address of the nodes' probabilities. */
function smoother(exports: SampleExports, heap: Heap, lattice: Lattice): (z: number, m: number) => number {
  const [anchors, starts, taps] = [lattice.anchors, lattice.starts, DENSITY_TAPS].map((values) => heap.put(values));
  const runs = lattice.anchors.length;
  const out = heap.room(lattice.starts[runs]);
  return (z, m) => {
    exports.latticeDensity(z, m, lattice.step, anchors, starts, runs, MARGIN, taps, DENSITY_REACH, out);
    return out;
  };
}

function spreadOf(values: Float64Array): number {
  return robustSpread(values) || Math.abs(values[0]) || 1;
}

/** Half of Silverman's rule, which would blur several modes into one. Both samples share the kernel, so it adds no bias. */
function densityBandwidth(ascending: Float64Array): number {
  const quartiles = (quantileOfSorted(ascending, 0.75) - quantileOfSorted(ascending, 0.25)) / 1.34;
  return 0.45 * (Math.min(sd(ascending), quartiles) || spreadOf(ascending)) * ascending.length ** -0.2;
}

/** The median distance between distinct rows, among at most 300 spread through the sample. */
function medianGap(sample: Rows): number {
  const stride = Math.ceil(sample.count / 300);
  const gaps: number[] = [];
  for (let i = 0; i < sample.count; i += stride) {
    for (let k = 0; k < i; k += stride) {
      let squares = 0;
      for (let j = 0; j < sample.width; j++)
        squares += (sample.values[i * sample.width + j] - sample.values[k * sample.width + j]) ** 2;
      if (squares > 0) gaps.push(Math.sqrt(squares));
    }
  }
  return gaps.length > 0 ? median(gaps) : spreadOf(sample.values);
}

/** Unit vectors in orthogonal sets, which cover the sphere more evenly than independent ones. */
function spreadDirections(count: number, width: number, random: Random): Rows {
  const directions = makeRows(count, width);
  for (let i = 0; i < count; i++) {
    let direction = Float64Array.from({ length: width }, () => random.normal());
    for (let k = i - (i % width); k < i; k++) {
      const earlier = rowOf(directions, k);
      const along = dot(direction, earlier);
      direction = direction.map((value, j) => value - along * earlier[j]);
    }
    const norm = Math.sqrt(dot(direction, direction));
    rowOf(directions, i).set(direction.map((value) => value / norm));
  }
  return directions;
}

/** Several columns are each divided by their observed spread. "hellinger" and "cramer-von-mises" take one column. */
export function referTo(spec: SampleDistanceSpec, observed: Rows, random: Random): Reference {
  const { count, width } = observed;
  const isLine = width === 1;
  const scales = isLine ? Float64Array.of(1) : Float64Array.from(columnsOf(observed), spreadOf);
  const values = isLine ? sorted(observed.values) : observed.values.map((value, at) => value / scales[at % width]);
  const sample = { values, count, width };
  const common = { values, count, scales, order: 2, bandwidth: null };
  const pairs = (rate: number): Form => ({
    form: "pairs",
    rate,
    own: kernel.call((exports, heap) => {
      const x = heap.put(values);
      return exports.meanSimilarity(x, count, x, count, width, rate);
    }),
  });
  switch (spec.name) {
    case "wasserstein":
      return { ...common, order: spec.order ?? 1, form: isLine ? "quantiles" : "matching" };
    case "sliced-wasserstein": {
      const order = spec.order ?? 1;
      if (isLine) return { ...common, order, form: "quantiles" };
      const directions = spreadDirections(spec.directions ?? 32, width, random);
      const shadows = mapRows(sample, directions.count, (row) =>
        Array.from({ length: directions.count }, (_, k) => dot(row, rowOf(directions, k))),
      );
      return { ...common, order, form: "slices", directions, values: joinValues(columnsOf(shadows).map(sorted)) };
    }
    case "cramer-von-mises":
      return { ...common, form: "ranks" };
    case "energy":
      return { ...common, ...(isLine ? { form: "line-energy" } : pairs(0)) };
    case "mmd": {
      const bandwidth = spec.bandwidth ?? medianGap(sample);
      const step = bandwidth / DISCREPANCY_NODES;
      return { ...common, bandwidth, ...(isLine ? { form: "line-discrepancy", step } : pairs(0.5 / bandwidth ** 2)) };
    }
    case "hellinger": {
      const bandwidth = spec.bandwidth ?? densityBandwidth(values);
      const lattice = latticeAround(values, bandwidth / DENSITY_NODES);
      const density = kernel.call((exports, heap) =>
        heap.take(smoother(exports, heap, lattice)(heap.put(values), count), lattice.starts[lattice.anchors.length]),
      );
      return { ...common, bandwidth, form: "densities", lattice, values: density };
    }
  }
}

/** The function from the address and rows of a simulated sample to a power of its distance. */
function comparer(exports: SampleExports, heap: Heap, reference: Reference): (z: number, m: number) => number {
  const { count: n, order } = reference;
  const width = reference.scales.length;
  const x = heap.put(reference.values);
  switch (reference.form) {
    case "quantiles":
      return (z, m) => exports.quantileGap(x, n, z, m, order);
    case "matching":
      return (z, m) => (m === n ? exports.matchingCost(x, z, n, width, order) : Infinity);
    case "slices": {
      const directions = heap.put(reference.directions.values);
      return (z, m) => exports.slicedGap(x, n, z, m, width, directions, reference.directions.count, order);
    }
    case "ranks":
      return (z, m) => exports.cramerVonMises(x, n, z, m);
    case "line-energy":
      return (z, m) => exports.lineEnergy(x, n, z, m);
    case "densities": {
      const smooth = smoother(exports, heap, reference.lattice);
      return (z, m) => 2 - 2 * exports.affinity(x, smooth(z, m), reference.values.length);
    }
    case "line-discrepancy": {
      const taps = heap.put(DISCREPANCY_TAPS);
      return (z, m) => exports.lineDiscrepancy(x, n, z, m, reference.step, taps, DISCREPANCY_REACH);
    }
    case "pairs":
      return (z, m) =>
        reference.own +
        exports.meanSimilarity(z, m, z, m, width, reference.rate) -
        2 * exports.meanSimilarity(x, n, z, m, width, reference.rate);
  }
}

/** The distance of each sample, given as row-major pieces to be pooled. A sample with no values is infinitely far. */
export function sampleDistances(reference: Reference, samples: readonly (readonly Float64Array[])[]): Float64Array {
  const { scales, order } = reference;
  const width = scales.length;
  return kernel.call((exports, heap) => {
    const compare = comparer(exports, heap, reference);
    return Float64Array.from(samples, (pieces) => {
      const length = pieces.reduce((total, piece) => total + piece.length, 0);
      if (length === 0) return Infinity;
      const start = exports.mark();
      const z = heap.room(length);
      const pooled = heap.view(z, length);
      pieces.reduce((at, piece) => (pooled.set(piece, at), at + piece.length), 0);
      if (width > 1) for (let at = 0; at < length; at++) pooled[at] /= scales[at % width];
      const power = compare(z, length / width);
      exports.release(start);
      // A sum that overflows is still a simulation that succeeded.
      const bounded = power < Number.MAX_VALUE ? Math.max(power, 0) : Number.MAX_VALUE;
      return order === 1 ? bounded : Math.sqrt(bounded);
    });
  });
}
