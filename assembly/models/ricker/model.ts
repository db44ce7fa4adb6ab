import {
  Group,
  Vector,
  autocovariance,
  cholesky,
  countZeros,
  dot,
  expAll,
  logAll,
  mean,
  random,
  rescale,
  solveFactored,
  sort,
} from "posterity";
import { observed, rows } from "posterity/inputs";

/** log Nₜ = log r + log Nₜ₋₁ - Nₜ₋₁ + σ eₜ from N₀ = 1, and yₜ ~ Poisson(φ Nₜ). */
export function simulateGroup(group: Group): void {
  for (let i = 0; i < group.size; i++) random.fillNormal(group.enter(i), group.theta(i)[0], group.theta(i)[1]);
  const logSizes = new Vector(group.size);
  const growths = new Vector(group.size);
  const sizes = new Vector(group.size);
  sizes.fill(1);
  for (let t = 0; t < rows; t++) {
    group.read(t, growths);
    logSizes.add(growths);
    logSizes.add(sizes, -1);
    sizes.copyFrom(logSizes);
    expAll(sizes);
    group.write(t, sizes);
  }
  for (let i = 0; i < group.size; i++) {
    const out = group.enter(i);
    rescale(out, 0, group.theta(i)[2]);
    random.poissonEach(out);
  }
}

/** The first three powers of the observed ordered differences, and the Cholesky factor of their Gram matrix. */
let powers = new Vector(0);
const gram = new Vector(9);
let gramIsRegular = false;

export function setup(): void {
  const differences = orderedDifferences(observed);
  const n = differences.length;
  powers = new Vector(3 * n);
  for (let i = 0; i < 3 * n; i++) powers[i] = i < n ? differences[i] : powers[i - n] * differences[i % n];
  for (let a = 0; a < 3; a++) for (let b = 0; b < 3; b++) gram[3 * a + b] = dot(power(a), power(b));
  gramIsRegular = cholesky(gram, 3);
}

function power(index: i32): Vector {
  const n = max(observed.length - 1, 0);
  return powers.view(index * n, (index + 1) * n);
}

function orderedDifferences(y: Vector): Vector {
  const differences = new Vector(max(y.length - 1, 0));
  for (let t = 0; t < differences.length; t++) differences[t] = y[t + 1] - y[t];
  sort(differences);
  return differences;
}

export function summarize(y: Vector, out: Vector): void {
  out.push(mean(y));
  out.push(countZeros(y));
  for (let lag = 0; lag <= 5; lag++) out.push(autocovariance(y, lag));
  regressDifferences(y, out);
  regressPowers(y, out);
}

/** The cubic regression, with no intercept, of the ordered differences on the observed ones. */
function regressDifferences(y: Vector, out: Vector): void {
  const coefficients = new Vector(3);
  if (gramIsRegular) {
    const differences = orderedDifferences(y);
    for (let a = 0; a < 3; a++) coefficients[a] = dot(power(a), differences);
    solveFactored(gram, coefficients);
  }
  for (let a = 0; a < 3; a++) out.push(coefficients[a]);
}

/** Least squares for yₜ₊₁^0.3 = b₁ yₜ^0.3 + b₂ yₜ^0.6. Both are zero where the series cannot tell them apart. */
function regressPowers(y: Vector, out: Vector): void {
  const roots = y.clone();
  logAll(roots);
  rescale(roots, 0, 0.3);
  expAll(roots);
  let s2 = 0.0,
    s3 = 0.0,
    s4 = 0.0,
    first = 0.0,
    second = 0.0;
  for (let t = 0; t + 1 < y.length; t++) {
    const x = roots[t];
    const square = x * x;
    s2 += square;
    s3 += square * x;
    s4 += square * square;
    first += x * roots[t + 1];
    second += square * roots[t + 1];
  }
  const determinant = s2 * s4 - s3 * s3;
  const singular = determinant <= 1e-12 * s2 * s4;
  out.push(singular ? 0 : (s4 * first - s3 * second) / determinant);
  out.push(singular ? 0 : (s2 * second - s3 * first) / determinant);
}
