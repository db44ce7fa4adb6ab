// Dense networks in single precision. `open` describes one, and the other functions then work on it until its memory is
// released. Each layer's weights are a matrix with a row for each output, then the biases; widths are padded to fours.
import { logisticLoss, mixtureLoss, softmaxLoss, squaresLoss } from "./network/heads";
import { intervalLoss } from "./network/interval";
import { BLOCK, all, newBlock, plus, rowAt, totals } from "./network/lanes";
import { accumulate, multiply } from "./network/products";

export { allocate, mark, release } from "../sdk/arena";

const LOGISTIC = 0;
const SOFTMAX = 1;
const INTERVAL = 3;
const SQUARES = 4;

@unmanaged
class Layer {
  inputs: i32;
  outputs: i32;
  /** Bytes from the start of the weights. */
  offset: usize;
  input: usize;
  output: usize;
  /** The activation's derivative, and then the loss's derivative in this layer's sums. */
  slopes: usize;
}

let layers: usize = 0;
let depth = 0;
let inputCount = 0;
let isSmooth = false;
let head = 0;
let groups = 0;
let targetCount = 0;
let weightBytes: usize = 0;
let targets: usize = 0;
let scratch: usize = 0;
let blockLosses: usize = 0;

// @ts-ignore: decorator
@inline function layerAt(index: i32): Layer {
  return changetype<Layer>(layers + <usize>index * offsetof<Layer>());
}

/** `widths` has the inputs and then each layer's outputs. `headGroups` counts the classes or components. */
export function open(widths: usize, layerCount: i32, smooth: bool, headKind: i32, headGroups: i32, size: i32): void {
  depth = layerCount;
  inputCount = load<i32>(widths);
  isSmooth = smooth;
  head = headKind;
  groups = headGroups;
  targetCount = size;
  layers = heap.alloc(<usize>depth * offsetof<Layer>());
  weightBytes = 0;
  let widest = groups + size;
  for (let l = 0; l < depth; l++) {
    const layer = layerAt(l);
    layer.inputs = (load<i32>(widths + 4 * <usize>l) + 3) & ~3;
    layer.outputs = (load<i32>(widths + 4 * <usize>l, 4) + 3) & ~3;
    layer.offset = weightBytes;
    layer.input = l == 0 ? newBlock(layer.inputs) : layerAt(l - 1).output;
    layer.output = newBlock(layer.outputs);
    layer.slopes = newBlock(layer.outputs);
    weightBytes += 4 * <usize>layer.outputs * <usize>(layer.inputs + 1);
    widest = max(widest, layer.inputs);
  }
  targets = newBlock(size);
  scratch = newBlock(widest);
  blockLosses = newBlock(1);
}

/** Copies rows into the block's lanes, and returns the bytes of each row of the block that are then in use. */
function gather(table: usize, width: i32, order: usize, first: i32, count: i32): usize {
  const lanes = (count + 7) & ~7;
  const input = layerAt(0).input;
  for (let b = 0; b < lanes; b++) {
    const position = first + min(b, count - 1);
    const row = table + 4 * <usize>width * <usize>(order ? load<i32>(order + 4 * <usize>position) : position);
    const lane = 4 * <usize>b;
    for (let j = 0; j < inputCount; j++) store<f32>(rowAt(input, j) + lane, load<f32>(row + 4 * <usize>j));
    for (let j = inputCount; j < width; j++) {
      store<f32>(rowAt(targets, j - inputCount) + lane, load<f32>(row + 4 * <usize>j));
    }
  }
  return 4 * <usize>lanes;
}

/** The smooth unit is x (1 + x / √(2 + x²)) / 2, which has the shape of GELU and needs no exponential. */
function activate(layer: Layer, span: usize): void {
  const apart = layer.slopes - layer.output;
  const half = all(0.5), one = all(1), two = all(2), zero = all(0);
  for (let m = 0; m < layer.outputs; m++) {
    for (let at = rowAt(layer.output, m), end = at + span; at < end; at += 16) {
      const x = v128.load(at);
      if (isSmooth) {
        const inverse = f32x4.div(one, f32x4.sqrt(plus(two, x, x)));
        const ratio = f32x4.mul(x, inverse);
        const gate = plus(half, half, ratio);
        v128.store(at, f32x4.mul(x, gate));
        v128.store(at + apart, plus(gate, ratio, f32x4.mul(inverse, inverse)));
      } else {
        v128.store(at, f32x4.pmax(x, zero));
        v128.store(at + apart, v128.and(f32x4.gt(x, zero), one));
      }
    }
  }
}

function forward(weights: usize, span: usize): void {
  for (let l = 0; l < depth; l++) {
    const layer = layerAt(l);
    const matrix = weights + layer.offset;
    const down = 4 * <usize>layer.inputs;
    const bias = matrix + down * <usize>layer.outputs;
    multiply(layer.output, layer.outputs, matrix, down, 4, bias, layer.input, layer.inputs, span);
    if (l < depth - 1) activate(layer, span);
  }
}

/** A `gradient` of 0 means that only the layers' slopes are wanted. */
function backward(weights: usize, gradient: usize, span: usize): void {
  for (let l = depth - 1; l >= 0; l--) {
    const layer = layerAt(l);
    if (gradient) accumulate(gradient + layer.offset, layer.slopes, layer.outputs, layer.input, layer.inputs, span);
    if (l == 0) break;
    multiply(scratch, layer.inputs, weights + layer.offset, 4, 4 * <usize>layer.inputs, 0, layer.slopes, layer.outputs, span);
    const apart = scratch - layerAt(l - 1).slopes;
    for (let k = 0; k < layer.inputs; k++) {
      for (let at = rowAt(layerAt(l - 1).slopes, k), end = at + span; at < end; at += 16) {
        v128.store(at, f32x4.mul(v128.load(at), v128.load(at + apart)));
      }
    }
  }
}

/** The losses of the block's first `count` lanes, and the output layer's slopes with `share` for each of them. */
function score(count: i32, span: usize, share: f32): void {
  const last = layerAt(depth - 1);
  for (let at: usize = 0; at < span; at += 16) {
    const used = v128.and(i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - <i32>(at >> 2))), all(share));
    const outputs = last.output + at, slopes = last.slopes + at;
    if (head == LOGISTIC) v128.store(blockLosses + at, logisticLoss(outputs, targets + at, used, slopes));
    else if (head == SOFTMAX) v128.store(blockLosses + at, softmaxLoss(outputs, targets + at, used, slopes, groups));
    else if (head == INTERVAL) v128.store(blockLosses + at, intervalLoss(outputs, targets + at, used, slopes, groups, scratch));
    else if (head == SQUARES) v128.store(blockLosses + at, squaresLoss(outputs, targets + at, used, slopes, targetCount));
    else v128.store(blockLosses + at, mixtureLoss(outputs, targets + at, used, slopes, groups, targetCount, scratch));
  }
}

/** The first `width` outputs for each row of inputs, as doubles. */
export function predict(weights: usize, table: usize, count: i32, width: i32, out: usize): void {
  const output = layerAt(depth - 1).output;
  for (let first = 0; first < count; first += BLOCK) {
    const lanes = min(BLOCK, count - first);
    forward(weights, gather(table, inputCount, 0, first, lanes));
    for (let b = 0; b < lanes; b++) {
      for (let j = 0; j < width; j++, out += 8) store<f64>(out, load<f32>(rowAt(output, j) + 4 * <usize>b));
    }
  }
}

/** The loss of each example, as doubles. */
export function losses(weights: usize, table: usize, count: i32, out: usize): void {
  for (let first = 0; first < count; first += BLOCK) {
    const lanes = min(BLOCK, count - first);
    const span = gather(table, inputCount + targetCount, 0, first, lanes);
    forward(weights, span);
    score(lanes, span, 0);
    for (let b = 0; b < lanes; b++, out += 8) store<f64>(out, load<f32>(blockLosses + 4 * <usize>b));
  }
}

/** Writes the gradient of the mean loss of the examples listed at `order`, and returns their total loss. */
export function differentiate(weights: usize, table: usize, order: usize, count: i32, gradient: usize): f64 {
  memory.fill(gradient, 0, weightBytes);
  let total = 0.0;
  for (let first = 0; first < count; first += BLOCK) {
    const lanes = min(BLOCK, count - first);
    const span = gather(table, inputCount + targetCount, order, first, lanes);
    forward(weights, span);
    score(lanes, span, 1 / <f32>count);
    backward(weights, gradient, span);
    for (let b = 0; b < lanes; b++) total += load<f32>(blockLosses + 4 * <usize>b);
  }
  return total;
}

/**
 * For each example under an interval head, as doubles: its loss, the loss's derivative in a shift of the predicted value,
 * and its derivatives in the first `wanted` inputs.
 */
export function sensitivities(weights: usize, table: usize, count: i32, wanted: i32, out: usize): void {
  const entry = layerAt(0), last = layerAt(depth - 1);
  for (let first = 0; first < count; first += BLOCK) {
    const lanes = min(BLOCK, count - first);
    const span = gather(table, inputCount + targetCount, 0, first, lanes);
    forward(weights, span);
    score(lanes, span, 1);
    backward(weights, 0, span);
    multiply(scratch, (wanted + 3) & ~3, weights, 4, 4 * <usize>entry.inputs, 0, entry.slopes, entry.outputs, span);
    for (let lane: usize = 0; lane < 4 * <usize>lanes; lane += 4) {
      let shift: f32 = 0;
      for (let k = 0; k < groups; k++) shift += load<f32>(rowAt(last.slopes, groups + k) + lane);
      store<f64>(out, load<f32>(blockLosses + lane));
      store<f64>(out, shift, 8);
      out += 16;
      for (let j = 0; j < wanted; j++, out += 8) store<f64>(out, load<f32>(rowAt(scratch, j) + lane));
    }
  }
}

function norm(gradient: usize): f32 {
  let squares = all(0);
  for (let at = gradient; at < gradient + weightBytes; at += 16) squares = plus(squares, v128.load(at), v128.load(at));
  return Mathf.sqrt(f32x4.extract_lane(totals(squares, squares, squares, squares), 0));
}

/**
 * Step number `step` of Adam (Kingma and Ba), on a gradient cut to the length `clip`, plus `penalty` × each matrix entry.
 * `moments` holds the first moments and then the second. A gradient that is not finite is left out, and gives false.
 */
export function adam(weights: usize, gradient: usize, moments: usize, step: i32, rate: f64, penalty: f32, clip: f32): bool {
  const length = norm(gradient);
  if (!isFinite(length)) return false;
  const scale = all(length > clip ? clip / length : 1);
  const stride = all(<f32>((rate * Math.sqrt(1 - Math.pow(0.999, step))) / (1 - Math.pow(0.9, step))));
  // Values this small are set to zero, as they would otherwise decay into the slow subnormal range.
  const tiny = all(1e-18);
  for (let l = 0; l < depth; l++) {
    const layer = layerAt(l);
    const biases = layer.offset + 4 * <usize>layer.outputs * <usize>layer.inputs;
    for (let at = layer.offset, end = biases + 4 * <usize>layer.outputs; at < end; at += 16) {
      const weight = v128.load(weights + at);
      const slope = plus(f32x4.mul(v128.load(gradient + at), scale), all(at < biases ? penalty : 0), weight);
      const first = plus(f32x4.mul(v128.load(moments + at), all(0.9)), all(0.1), slope);
      const square = f32x4.pmax(f32x4.mul(slope, slope), all(1e-24));
      const second = plus(f32x4.mul(v128.load(moments + weightBytes + at), all(0.999)), all(0.001), square);
      const moved = f32x4.sub(weight, f32x4.div(f32x4.mul(stride, first), f32x4.add(f32x4.sqrt(second), all(1e-8))));
      v128.store(moments + at, v128.andnot(first, f32x4.lt(f32x4.abs(first), tiny)));
      v128.store(moments + weightBytes + at, second);
      v128.store(weights + at, v128.andnot(moved, f32x4.lt(f32x4.abs(moved), all(1e-12))));
    }
  }
  return true;
}
