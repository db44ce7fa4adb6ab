// Markov jump processes, by the direct method of Gillespie, "Exact stochastic simulation of coupled chemical reactions".
import { mark, release } from "./arena";
import { fillExponentialAt } from "./exponential";
import { fillUnits } from "./generator";
import { Group } from "./group";
import { Vector, doubles, get, offset } from "./vector";

/** Waiting times and choices are drawn this many at once, which is several times faster than one by one. */
const BLOCK = 32;

/** One simulation on its way through an interval. */
@unmanaged @final
class Path {
  /** A block of standard waiting times, and then one of uniform draws. */
  draws: usize = doubles(2 * BLOCK);
  /** Each step turns them into their running sums. */
  rates: Vector;

  constructor(
    public theta: Vector,
    public state: Vector,
    public left: f64,
    public member: i32,
    changes: StaticArray<f64>,
  ) {
    const reactions = state.length > 0 ? <i32>(changes.length / state.length) : 0;
    if (reactions == 0 || reactions * state.length != changes.length)
      abort("A Gillespie stepper needs a change for each species in each reaction");
    this.rates = new Vector(reactions);
  }

  drawBlock(): void {
    fillExponentialAt(this.draws, BLOCK);
    fillUnits(offset(this.draws, BLOCK), BLOCK >> 1);
  }

  /** Makes the next event, with the draws at `slot`. False once the interval is over, or the path has failed. */
  @inline jump(rates: (state: Vector, theta: Vector, out: Vector) => void, changes: StaticArray<f64>, slot: i32): bool {
    rates(this.state, this.theta, this.rates);
    const first = this.rates.address;
    const end = offset(first, this.rates.length);
    let total = 0.0;
    let at = first;
    do {
      const rate = load<f64>(at);
      if (rate < 0) return this.fail();
      store<f64>(at, (total += rate));
    } while ((at += 8) < end);
    if (!(total < Infinity)) return this.fail();
    const draws = offset(this.draws, slot);
    if ((this.left -= get(draws, 0) / total) < 0) return false;
    // Counting has no branch to mispredict, and never picks a reaction whose rate is zero.
    const target = get(draws, BLOCK) * total;
    let chosen = <usize>(load<f64>(first) < target);
    for (at = first + 8; at < end - 8; at += 8) chosen += <usize>(load<f64>(at) < target);
    const bytes = (<usize>this.state.length) << 3;
    let change = changetype<usize>(changes) + chosen * bytes;
    at = this.state.address;
    const last = at + bytes - 8;
    for (; at < last; at += 16, change += 16) v128.store(at, f64x2.add(v128.load(at), v128.load(change)));
    if (at == last) store<f64>(at, load<f64>(at) + load<f64>(change));
    return true;
  }

  fail(): bool {
    this.state.fill(NaN);
    return false;
  }
}

/**
 * Moves `state` on by `duration`. `changes` has a row for each reaction, holding what it adds to each species.
 * A negative or non-finite rate, or more than `maxEvents` events, leaves NaN, which marks the simulation as failed.
 */
// @ts-ignore: decorator
@inline export function advanceGillespie(
  rates: (state: Vector, theta: Vector, out: Vector) => void,
  changes: StaticArray<f64>,
  theta: Vector,
  state: Vector,
  duration: f64,
  maxEvents: i32 = 1_000_000,
): void {
  const start = mark();
  const path = new Path(theta, state, duration, 0, changes);
  let isRunning = duration != 0;
  for (let events = 0; isRunning && events <= maxEvents; events++) {
    if (events % BLOCK == 0) path.drawBlock();
    isRunning = path.jump(rates, changes, events & (BLOCK - 1));
  }
  if (isRunning) path.fail();
  release(start);
}

/**
 * `advanceGillespie` for every member of a group, with the same results. `states` has a row for each member, and
 * `durations` a value. The members' events take turns, so the processor works on several at once.
 */
// @ts-ignore: decorator
@inline export function advanceGillespieEach(
  rates: (state: Vector, theta: Vector, out: Vector) => void,
  changes: StaticArray<f64>,
  group: Group,
  states: Vector,
  durations: Vector,
  maxEvents: i32 = 1_000_000,
): void {
  const species = <i32>(states.length / group.size);
  if (species * group.size != states.length) abort("advanceGillespieEach needs a row of states for each member");
  const start = mark();
  const running = heap.alloc(4 * group.size);
  let end = running;
  for (let i = 0; i < group.size; i++) {
    if (durations[i] == 0) continue;
    store<Path>(end, new Path(group.theta(i), states.view(i * species, (i + 1) * species), durations[i], i, changes));
    end += 4;
  }
  for (let events = 0; end > running && events <= maxEvents; events++) {
    const slot = events & (BLOCK - 1);
    for (let at = running; slot == 0 && at < end; at += 4) {
      group.enter(load<Path>(at).member);
      load<Path>(at).drawBlock();
    }
    for (let at = running; at < end; ) {
      if (load<Path>(at).jump(rates, changes, slot)) at += 4;
      else store<Path>(at, load<Path>((end -= 4)));
    }
  }
  for (let at = running; at < end; at += 4) load<Path>(at).fail();
  release(start);
}
