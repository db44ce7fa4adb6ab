// Ordinary differential equations, by the embedded pair of Dormand and Prince, "A family of embedded Runge-Kutta formulae",
// which hands over to an implicit method when it is stability, and not accuracy, that keeps its steps short.
import { mark, release } from "./arena";
import { Radau } from "./stiff";
import { stiffness } from "./stiffness";
import { Vector, copy, doubles, get, offset, put } from "./vector";

const NODES = memory.data<f64>([0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1]);
/** The lower triangle of the tableau, by rows. Its last row is the solution of order five. */
// prettier-ignore
const WEIGHTS = memory.data<f64>([
  1.0 / 5,
  3.0 / 40, 9.0 / 40,
  44.0 / 45, -56.0 / 15, 32.0 / 9,
  19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729,
  9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656,
  35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84,
]);
/** The difference between the solutions of order five and four. */
// prettier-ignore
const ERRORS = memory.data<f64>([71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40]);
const MOST_STEPS = 100_000;
/** The pair is stable while its step times the fastest rate is below 3.3. Accuracy alone keeps that well below 1. */
const STIFF_PRODUCT = 1.5;
/** So many more steps above that product than below it are no accident. */
const STIFF_STEPS = 6;
/** The implicit method's start costs as much as about this many explicit steps. */
const WORTHWHILE_STEPS = 10;

// @ts-ignore: decorator
@inline function combined(weights: usize, slopes: usize, stages: i32, size: i32, index: i32): f64 {
  let total = 0.0;
  for (let stage = 0; stage < stages; stage++) total += get(weights, stage) * get(slopes, stage * size + index);
  return total;
}

/** The last two stages are at one time, so their slopes differ by about the fastest rate times the gap between them. */
function stepTimesRate(slopes: usize, size: i32): f64 {
  let rise = 0.0, gap = 0.0;
  for (let i = 0; i < size; i++) {
    const slope = get(slopes, 6 * size + i) - get(slopes, 5 * size + i);
    const apart = combined(offset(WEIGHTS, 15), slopes, 6, size, i) - combined(offset(WEIGHTS, 10), slopes, 5, size, i);
    rise += slope * slope;
    gap += apart * apart;
  }
  return sqrt(rise / gap);
}

/** Returns whether it reached `to`, and leaves word for the next call if the system is still stiff there. */
function advanceStiff(stepper: Radau, system: u32, from: f64, to: f64, step: f64): bool {
  stepper.step = step;
  const hasArrived = stepper.advance(from, to);
  const isStiff = hasArrived && stiffness.isKept && stepper.step * stepper.fastestRate > WORTHWHILE_STEPS;
  stiffness.time = isStiff ? to : NaN;
  stiffness.step = stepper.step;
  stiffness.system = system;
  return hasArrived;
}

/**
 * Moves `state` from time `from` to time `to`. Each step's error stays within `absolute + relative × |state|`.
 * A system that blows up leaves NaN, which marks the simulation as failed.
 */
export function advanceOde(
  derivative: (time: f64, state: Vector, theta: Vector, out: Vector) => void,
  theta: Vector,
  state: Vector,
  from: f64,
  to: f64,
  relative: f64 = 1e-6,
  absolute: f64 = 1e-9,
): void {
  if (to < from) abort("advanceOde cannot go back in time");
  const start = mark();
  if (from == stiffness.time && derivative.index == stiffness.system && to > from) {
    const stepper = new Radau(derivative, theta, state, relative, absolute);
    if (!advanceStiff(stepper, derivative.index, from, to, stiffness.step)) state.fill(NaN);
    release(start);
    return;
  }
  const size = state.length;
  const trial = new Vector(size);
  const slopes = doubles(7 * size);
  const slope = new Vector(size);
  derivative(from, state, theta, slope);
  copy(slopes, slope.address, size);

  let time = from;
  let step = to - from;
  for (let tries = 0, signs = 0; time < to && tries < MOST_STEPS; tries++) {
    const isLast = step >= to - time;
    if (isLast) step = to - time;
    for (let stage = 1; stage < 7; stage++) {
      const row = offset(WEIGHTS, (stage * (stage - 1)) >> 1);
      for (let i = 0; i < size; i++)
        put(trial.address, i, get(state.address, i) + step * combined(row, slopes, stage, size, i));
      derivative(time + step * get(NODES, stage), trial, theta, slope);
      for (let i = 0; i < size; i++) put(slopes, stage * size + i, get(slope.address, i));
    }
    let error = 0.0;
    for (let i = 0; i < size; i++) {
      const allowed = absolute + relative * max(abs(get(state.address, i)), abs(get(trial.address, i)));
      error = max(error, abs(step * combined(ERRORS, slopes, 7, size, i)) / allowed);
    }
    if (error <= 1) {
      time = isLast ? to : time + step;
      copy(state.address, trial.address, size);
      if (isLast) break;
      if (to - time > WORTHWHILE_STEPS * step) signs = stepTimesRate(slopes, size) > STIFF_PRODUCT ? signs + 1 : max(signs - 1, 0);
      copy(slopes, slope.address, size);
      if (signs == STIFF_STEPS) {
        if (advanceStiff(new Radau(derivative, theta, state, relative, absolute), derivative.index, time, to, 4 * step)) time = to;
        break;
      }
    }
    step *= isNaN(error) ? 0.2 : min(5, max(0.2, 0.9 * Math.pow(error, -0.2)));
    if (time + step == time) break;
  }
  if (time != to) state.fill(NaN);
  release(start);
}
