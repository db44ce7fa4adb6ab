// The updates of weights, means and precisions under the power likelihood. The points are whitened, so the priors are
// mean ~ N(0, I) and precision ~ Wishart(I / (size × priorVariance), size + extraDegrees).
import { mark, release } from "../../sdk/arena";
import { choleskyAt, solveLowerAt } from "../../sdk/linalg";
import { dotAt } from "../../sdk/math";
import { random } from "../../sdk/random";
import { doubles, get, offset, put, zeros } from "../../sdk/vector";
import { componentAt, descending, getInt, padded, putInt } from "./layout";

// @ts-ignore: decorator
@inline function add(address: usize, index: i32, value: f64): void {
  put(address, index, get(address, index) + value);
}

/** Step 1.5: halves each of the largest clusters at random, as far as there are empty components to take the halves. */
export function splitLargest(labels: usize, count: i32, counts: usize, componentCount: i32): void {
  const start = mark();
  const sizes = doubles(componentCount);
  const partners = doubles(componentCount);
  let occupied = 0;
  for (let c = 0; c < componentCount; c++) {
    put(sizes, c, getInt(counts, c));
    putInt(partners, c, c);
    if (getInt(counts, c) > 0) occupied++;
  }
  const order = descending(sizes, componentCount);
  for (let i = 0; i < min(occupied, componentCount - occupied); i++)
    putInt(partners, getInt(order, i), getInt(order, i + occupied));
  for (let p = 0; p < count; p++) if (random.uniform() < 0.5) putInt(labels, p, getInt(partners, getInt(labels, p)));
  release(start);
}

/** Solves Lᵀ y = x in place, for the first `count` elements. */
function solveTransposed(factor: usize, size: i32, x: usize, count: i32): void {
  for (let i = count - 1; i >= 0; i--) {
    let rest = get(x, i);
    for (let j = i + 1; j < count; j++) rest -= get(factor, j * size + i) * get(x, j);
    put(x, i, rest / get(factor, i * size + i));
  }
}

/** `sums` holds a cluster's count, the sum of its points and the lower triangle of their products, all times the power. */
function drawMean(component: usize, size: i32, sums: usize, matrix: usize): void {
  const root = offset(component, 1 + size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      let entry = 0.0;
      for (let k = max(i, j); k < size; k++) entry += get(root, k * size + i) * get(root, k * size + j);
      put(matrix, i * size + j, entry);
    }
  }
  const pull = doubles(size);
  for (let i = 0; i < size; i++) put(pull, i, dotAt(offset(matrix, i * size), offset(sums, 1), size));
  for (let at = 0; at < size * size; at++) put(matrix, at, get(sums, 0) * get(matrix, at));
  for (let i = 0; i < size; i++) add(matrix, i * size + i, 1);
  if (!choleskyAt(matrix, size)) return;
  solveLowerAt(matrix, size, pull);
  for (let i = 0; i < size; i++) put(component, 1 + i, get(pull, i) + random.normal());
  solveTransposed(matrix, size, offset(component, 1), size);
}

/** With scatter C Cᵀ and the upper Bartlett factor A, the precision is TᵀT for T = Aᵀ C⁻¹. */
function drawPrecision(
  component: usize,
  size: i32,
  sums: usize,
  priorVariance: f64,
  extraDegrees: f64,
  matrix: usize,
): void {
  const weight = get(sums, 0);
  for (let i = 0; i < size; i++) {
    const a = get(component, 1 + i);
    for (let j = 0; j <= i; j++) {
      const b = get(component, 1 + j);
      const scatter = get(sums, 1 + size + i * size + j) - a * get(sums, 1 + j) - b * get(sums, 1 + i) + weight * a * b;
      put(matrix, i * size + j, scatter);
      put(matrix, j * size + i, scatter);
    }
    add(matrix, i * size + i, size * priorVariance);
  }
  if (!choleskyAt(matrix, size)) return;
  for (let j = 0; j < size; j++) {
    const row = offset(component, 1 + size + j * size);
    for (let i = 0; i < j; i++) put(row, i, random.normal());
    put(row, j, Math.sqrt(random.gamma((weight + extraDegrees + j + 1) / 2, 0.5)));
    solveTransposed(matrix, size, row, j + 1);
  }
}

/** Steps 2 and 3. With a `count` of zero it draws from the prior. */
export function update(
  points: usize,
  count: i32,
  size: i32,
  components: usize,
  componentCount: i32,
  labels: usize,
  power: f64,
  concentration: f64,
  priorVariance: f64,
  extraDegrees: f64,
): void {
  const start = mark();
  const stride = padded(count);
  const width = 1 + size + size * size;
  const allSums = zeros(componentCount * width);
  for (let p = 0; p < count; p++) {
    const sums = offset(allSums, getInt(labels, p) * width);
    add(sums, 0, 1);
    for (let i = 0; i < size; i++) {
      const x = get(points, i * stride + p);
      add(sums, 1 + i, x);
      for (let j = 0; j <= i; j++) add(sums, 1 + size + i * size + j, x * get(points, j * stride + p));
    }
  }
  for (let at = 0; at < componentCount * width; at++) put(allSums, at, power * get(allSums, at));

  const matrix = doubles(size * size);
  let peak = -Infinity;
  for (let c = 0; c < componentCount; c++) {
    const component = componentAt(components, c, size);
    const sums = offset(allSums, c * width);
    // An empty component's shape is tiny, and its gamma variate would underflow outside logs.
    const shape = concentration / componentCount + get(sums, 0);
    put(component, 0, Math.log(random.gamma(shape + 1)) - random.exponential(shape));
    peak = Math.max(peak, get(component, 0));
    drawMean(component, size, sums, matrix);
    drawPrecision(component, size, sums, priorVariance, extraDegrees, matrix);
  }
  let total = 0.0;
  for (let c = 0; c < componentCount; c++) total += Math.exp(get(components, c * width) - peak);
  for (let c = 0; c < componentCount; c++) add(components, c * width, -peak - Math.log(total));
  release(start);
}
