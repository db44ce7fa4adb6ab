// Stiff differential equations, by the implicit Radau IIA method of order five, as in section IV.8 of Hairer and Wanner,
// "Solving ordinary differential equations II". Its Jacobian is taken by differences, and kept while it serves.
import { ShiftedSystem } from "./complex-lu";
import { Vector, copy, doubles, get, offset, put } from "./vector";

// The tables are lazy, so that a model which solves no equations is compiled without them.
const ROOT_6 = 2.449489742783178;
// @ts-ignore: decorator
@lazy const NODES = memory.data<f64>([(4 - ROOT_6) / 10, (4 + ROOT_6) / 10, 1]);
/** The eigenvalues of the inverse of the method's matrix, GAMMA and ALPHA ± i BETA, and the basis T that shows them. */
const GAMMA = 3.637834252744496, ALPHA = 2.6810828736277523, BETA = 3.050430199247411;
// @ts-ignore: decorator
@lazy const T = memory.data<f64>([
  0.09443876248897524, -0.1412552950209542, 0.03002919410514742,
  0.2502131229653333, 0.20412935229379994, -0.3829421127572619,
  1, 1, 0,
]);
// @ts-ignore: decorator
@lazy const T_INVERSE = memory.data<f64>([
  4.178718591551904, 0.32768282076106237, 0.5233764454994495,
  -4.178718591551904, -0.32768282076106237, 0.47662355450055044,
  0.5028726349457868, -2.571926949855605, 0.5960392048282249,
]);
// @ts-ignore: decorator
@lazy const ERRORS = memory.data<f64>([(-13 - 7 * ROOT_6) / 3, (-13 + 7 * ROOT_6) / 3, -1.0 / 3]);
const MOST_ITERATIONS = 7;
const MOST_STEPS = 100_000;
/** Where Newton's method contracts by more than this in each iteration, the old Jacobian is as good as a new one. */
const FAST_RATE = 0.01;

/** Σₖ weights[k] × stages[k][index], over the three stages. */
// @ts-ignore: decorator
@inline function mixed(weights: usize, stages: usize, size: i32, index: i32): f64 {
  return get(weights, 0) * get(stages, index) + get(weights, 1) * get(stages, size + index) + get(weights, 2) * get(stages, 2 * size + index);
}

export class Radau {
  /** The length of the next step. */
  step: f64 = 0;
  private rate: f64 = 0;
  /** The last measure of how far Newton's method is from its end, for each unit of its latest change. */
  private remainder: f64 = 1;
  private trial: Vector;
  private out: Vector;
  private slope: usize;
  private scales: usize;
  private jacobian: usize;
  /** Three rows each: the stages less the state, those of the last step, the same in the basis T, and slopes. */
  private stages: usize;
  private earlier: usize;
  private turned: usize;
  private work: usize;
  private real: ShiftedSystem;
  private complex: ShiftedSystem;

  constructor(
    private derivative: (time: f64, state: Vector, theta: Vector, out: Vector) => void,
    private theta: Vector,
    private state: Vector,
    private relative: f64,
    private absolute: f64,
  ) {
    const size = state.length;
    this.trial = new Vector(size);
    this.out = new Vector(size);
    this.slope = doubles(size);
    this.scales = doubles(size);
    this.jacobian = doubles(size * size);
    this.stages = doubles(3 * size);
    this.earlier = doubles(3 * size);
    this.turned = doubles(3 * size);
    this.work = doubles(3 * size);
    this.real = new ShiftedSystem(size, false);
    this.complex = new ShiftedSystem(size, true);
    // The estimate of the error is of order three and the method of five, so this gives about the error that was asked for.
    const loosening = max(1, 1 / Math.cbrt(max(relative, 1e-15)));
    this.relative = loosening * relative;
    this.absolute = loosening * absolute;
  }

  /** A bound on the fastest rate of the system, from its last Jacobian. */
  get fastestRate(): f64 {
    const size = this.state.length;
    let most = 0.0;
    for (let i = 0; i < size; i++) {
      let total = 0.0;
      for (let j = 0; j < size; j++) total += abs(get(this.jacobian, i * size + j));
      most = max(most, total);
    }
    return most;
  }

  /** Returns whether it reached `to`. */
  advance(from: f64, to: f64): bool {
    const size = this.state.length, y = this.state.address;
    let time = from, factored = 0.0, lastStep = 0.0, lastError = 0.0;
    let needsJacobian = true, isFresh = false, isNewPoint = true, wasRejected = false;
    for (let tries = 0; tries < MOST_STEPS; tries++) {
      const isLast = 1.05 * this.step >= to - time;
      const step = isLast ? to - time : this.step;
      if (time + step == time) return false;
      if (isNewPoint) {
        this.derivative(time, this.state, this.theta, this.out);
        copy(this.slope, this.out.address, size);
        for (let i = 0; i < size; i++) put(this.scales, i, 1 / max(1e-300, this.absolute + this.relative * abs(get(y, i))));
      }
      if (needsJacobian) this.differentiate(time, step);
      if (needsJacobian || step != factored) {
        this.real.factor(this.jacobian, GAMMA / step, 0);
        this.complex.factor(this.jacobian, ALPHA / step, -BETA / step);
      }
      isFresh = needsJacobian || (isFresh && !isNewPoint);
      factored = step;
      isNewPoint = false;

      this.extrapolate(lastStep > 0 ? step / lastStep : 0);
      const iterations = this.solve(time, step);
      const error = iterations > 0 ? this.error(time, step, wasRejected || lastStep == 0) : NaN;
      const safety = (0.9 * (2 * MOST_ITERATIONS + 1)) / (2 * MOST_ITERATIONS + iterations);
      let growth = isNaN(error) ? 0.5 : min(8, max(0.2, safety / sqrt(sqrt(error))));
      if (!(error <= 1)) {
        this.step = step * growth;
        needsJacobian = !isFresh;
        wasRejected = true;
        continue;
      }
      for (let i = 0; i < size; i++) put(y, i, get(y, i) + get(this.stages, 2 * size + i));
      // Gustafsson's controller foresees an error that is growing from step to step.
      if (lastStep > 0) growth = min(growth, max(0.2, ((growth * step) / lastStep) * sqrt(sqrt(lastError / error))));
      if (wasRejected) growth = min(growth, 1);
      needsJacobian = this.rate > FAST_RATE;
      // A step that hardly changes keeps its factors, and one that was cut short to land on `to` says little.
      const next = !needsJacobian && growth >= 1 && growth < 1.2 ? step : step * growth;
      this.step = isLast && growth >= 1 ? max(next, this.step) : next;
      if (isLast) return true;
      copy(this.earlier, this.stages, 3 * size);
      time += step;
      lastStep = step;
      lastError = max(error, 0.01);
      isNewPoint = true;
      wasRejected = false;
    }
    return false;
  }

  /** Each nudge is large enough that the rounding of the slopes cannot swamp it (Hindmarsh and others, "SUNDIALS"). */
  private differentiate(time: f64, step: f64): void {
    const size = this.state.length, y = this.trial.address;
    let speed = 0.0;
    for (let i = 0; i < size; i++) speed = max(speed, abs(get(this.slope, i)) * get(this.scales, i));
    const least = min(1, max(1e-8, 1000 * f64.EPSILON * step * size * speed));
    copy(y, this.state.address, size);
    for (let j = 0; j < size; j++) {
      const value = get(y, j);
      const nudge = max(sqrt(f64.EPSILON) * abs(value), least / get(this.scales, j));
      put(y, j, value + nudge);
      this.derivative(time, this.trial, this.theta, this.out);
      put(y, j, value);
      for (let i = 0; i < size; i++) put(this.jacobian, i * size + j, (get(this.out.address, i) - get(this.slope, i)) / nudge);
    }
  }

  /** Starts the stages on the cubic through those of the last step, or at the state if `ratio` is 0. */
  private extrapolate(ratio: f64): void {
    const size = this.state.length, a = get(NODES, 0), b = get(NODES, 1);
    for (let stage = 0; stage < 3; stage++) {
      const s = 1 + ratio * get(NODES, stage);
      const first = (s * (s - b) * (s - 1)) / (a * (a - b) * (a - 1));
      const second = (s * (s - a) * (s - 1)) / (b * (b - a) * (b - 1));
      const third = (s * (s - a) * (s - b)) / ((1 - a) * (1 - b)) - 1;
      for (let i = 0; i < size; i++) {
        const guess = first * get(this.earlier, i) + second * get(this.earlier, size + i) + third * get(this.earlier, 2 * size + i);
        put(this.stages, stage * size + i, ratio > 0 ? guess : 0);
      }
    }
    for (let i = 0; i < size; i++)
      for (let k = 0; k < 3; k++) put(this.turned, k * size + i, mixed(offset(T_INVERSE, 3 * k), this.stages, size, i));
  }

  /** Finds the stages by Newton's method. Returns its iterations, or 0 if it would not converge. */
  private solve(time: f64, step: f64): i32 {
    const size = this.state.length, work = this.work, turned = this.turned, perStep = 1 / step;
    const tolerance = max((10 * f64.EPSILON) / this.relative, min(0.03, sqrt(this.relative)));
    let before = 0.0;
    this.remainder = sqrt(max(this.remainder, f64.EPSILON));
    this.rate = 0;
    for (let iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
      for (let stage = 0; stage < 3; stage++) {
        for (let i = 0; i < size; i++) put(this.trial.address, i, get(this.state.address, i) + get(this.stages, stage * size + i));
        this.derivative(time + step * get(NODES, stage), this.trial, this.theta, this.out);
        for (let i = 0; i < size; i++) put(work, stage * size + i, get(this.out.address, i));
      }
      for (let i = 0; i < size; i++) {
        const u = get(turned, size + i), v = get(turned, 2 * size + i);
        const first = mixed(T_INVERSE, work, size, i) - GAMMA * perStep * get(turned, i);
        const second = mixed(offset(T_INVERSE, 3), work, size, i) - (ALPHA * u + BETA * v) * perStep;
        put(work, 2 * size + i, mixed(offset(T_INVERSE, 6), work, size, i) - (ALPHA * v - BETA * u) * perStep);
        put(work, size + i, second);
        put(work, i, first);
      }
      this.real.solveReal(work);
      this.complex.solveComplex(offset(work, size), offset(work, 2 * size));
      let squares = 0.0;
      for (let i = 0; i < size; i++) {
        for (let at = i; at < 3 * size; at += size) {
          const change = get(work, at) * get(this.scales, i);
          squares += change * change;
          put(turned, at, get(turned, at) + get(work, at));
        }
        for (let k = 0; k < 3; k++) put(this.stages, k * size + i, mixed(offset(T, 3 * k), turned, size, i));
      }
      const change = sqrt(squares / (3 * size));
      if (iteration > 1) this.rate = change / before;
      if (!(this.rate < 0.99 && isFinite(change))) break;
      if (iteration > 1) this.remainder = this.rate / (1 - this.rate);
      let foreseen = this.remainder * change;
      if (foreseen <= tolerance) return iteration;
      for (let left = iteration; left < MOST_ITERATIONS; left++) foreseen *= this.rate;
      if (foreseen > tolerance) break;
      before = change;
    }
    this.remainder = 1;
    return 0;
  }

  /** In units of the tolerance. With `mayRefine`, a large one is taken again, as very stiff components overstate it. */
  private error(time: f64, step: f64, mayRefine: bool): f64 {
    const size = this.state.length, y = this.state.address, work = this.work;
    let error = 0.0;
    for (let pass = 0, slope = this.slope; pass < 2; pass++, slope = this.out.address) {
      for (let i = 0; i < size; i++) put(work, i, get(slope, i) + mixed(ERRORS, this.stages, size, i) / step);
      this.real.solveReal(work);
      error = 1e-10;
      for (let i = 0; i < size; i++) {
        const reach = max(abs(get(y, i)), abs(get(y, i) + get(this.stages, 2 * size + i)));
        error = max(error, abs(get(work, i)) / max(1e-300, this.absolute + this.relative * reach));
      }
      if (!(error > 1 && mayRefine && pass == 0)) break;
      for (let i = 0; i < size; i++) put(this.trial.address, i, get(y, i) + get(work, i));
      this.derivative(time, this.trial, this.theta, this.out);
    }
    return error;
  }
}
