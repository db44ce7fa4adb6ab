// The loops that turn a model's one-simulation functions into the batch functions of the binary interface.
// The compiler writes an entry file that passes the model's functions to them.
import { mark, release } from "./arena";
import { seed } from "./generator";
import { GROUP_SIZE, Group } from "./group";
import { resetStiffness } from "./stiffness";
import { Vector, get, offset, put } from "./vector";

const thetaView = Vector.at(0, 0);
const dataView = Vector.at(0, 0);
const outView = Vector.at(0, 0);

/** On entry `lengths[i]` is the length that the output starts with, and on return the length that it has. */
// @ts-ignore: decorator
@inline export function simulateBatch(
  simulate: (theta: Vector, out: Vector) => void,
  size: i32,
  thetas: usize,
  count: i32,
  key: usize,
  first: f64,
  out: usize,
  stride: i32,
  lengths: usize,
): void {
  memory.fill(out, 0, (<usize>(count * stride)) << 3);
  for (let i = 0; i < count; i++) {
    const start = mark();
    seed(load<u32>(key), load<u32>(key, 4), load<u32>(key, 8), load<u32>(key, 12), first + i);
    resetStiffness(true);
    outView.point(offset(out, i * stride), load<i32>(lengths + 4 * i), stride);
    simulate(thetaView.point(offset(thetas, i * size), size, size), outView);
    store<i32>(lengths + 4 * i, outView.length);
    release(start);
  }
  resetStiffness(false);
}

/** As `simulateBatch`, for a model that makes several simulations at once. */
// @ts-ignore: decorator
@inline export function simulateGroups(
  simulateGroup: (group: Group) => void,
  size: i32,
  thetas: usize,
  count: i32,
  key: usize,
  first: f64,
  out: usize,
  stride: i32,
  lengths: usize,
): void {
  memory.fill(out, 0, (<usize>(count * stride)) << 3);
  for (let from = 0; from < count; from += GROUP_SIZE) {
    const start = mark();
    const group = new Group();
    const members = min(GROUP_SIZE, count - from);
    group.start(members, offset(thetas, from * size), size, key, first + from, offset(out, from * stride), stride, lengths + 4 * from);
    simulateGroup(group);
    for (let i = 0; i < members; i++) store<i32>(lengths + 4 * (from + i), group.out(i).length);
    release(start);
  }
}

/** A data set whose length is negative is skipped. The others' lengths become their counts of summaries. */
// @ts-ignore: decorator
@inline export function summarizeBatch(
  summarize: (data: Vector, out: Vector) => void,
  data: usize,
  stride: i32,
  lengths: usize,
  count: i32,
  out: usize,
  width: i32,
): void {
  for (let i = 0; i < count; i++) {
    const length = load<i32>(lengths + 4 * i);
    if (length < 0) continue;
    const start = mark();
    summarize(dataView.point(offset(data, i * stride), length, length), outView.point(offset(out, i * width), 0, width));
    store<i32>(lengths + 4 * i, outView.length);
    release(start);
  }
}

/** Σ weight × log-likelihood over the rows listed at `rows`, or over `count` rows from `first` if that is 0. */
// @ts-ignore: decorator
@inline export function sumTerms(
  term: (theta: Vector, row: i32, module: i32) => f64,
  size: i32,
  theta: usize,
  module: i32,
  rows: usize,
  first: i32,
  count: i32,
  weights: usize,
  terms: usize,
): f64 {
  thetaView.point(theta, size, size);
  let total = 0.0;
  for (let i = 0; i < count; i++) {
    const start = mark();
    const value = term(thetaView, rows ? load<i32>(rows + 4 * i) : first + i, module);
    release(start);
    if (terms) put(terms, i, value);
    total += weights ? get(weights, i) * value : value;
  }
  return total;
}

// @ts-ignore: decorator
@inline export function sumGradients(
  addGradient: (theta: Vector, row: i32, module: i32, weight: f64, out: Vector) => void,
  size: i32,
  theta: usize,
  module: i32,
  rows: usize,
  first: i32,
  count: i32,
  weights: usize,
  out: usize,
): void {
  thetaView.point(theta, size, size);
  outView.point(out, size, size).fill(0);
  for (let i = 0; i < count; i++) {
    const start = mark();
    const row = rows ? load<i32>(rows + 4 * i) : first + i;
    addGradient(thetaView, row, module, weights ? get(weights, i) : 1, outView);
    release(start);
  }
}

/** Appends every row's equations to `out`, and returns how many values that made. */
// @ts-ignore: decorator
@inline export function estimatingRows(
  equations: (theta: Vector, data: Vector, row: i32, out: Vector) => void,
  size: i32,
  theta: usize,
  data: usize,
  length: i32,
  rows: i32,
  out: usize,
  capacity: i32,
): i32 {
  thetaView.point(theta, size, size);
  dataView.point(data, length, length);
  outView.point(out, 0, capacity);
  for (let row = 0; row < rows; row++) {
    const start = mark();
    equations(thetaView, dataView, row, outView);
    release(start);
  }
  return outView.length;
}
