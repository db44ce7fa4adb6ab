import {
  Group,
  Vector,
  advanceGillespieEach,
  autocorrelation,
  column,
  dot,
  mean,
  random,
  rescale,
  variance,
} from "posterity";
import { config, rows } from "posterity/inputs";

/** What a birth, a kill and a death do to the prey and to the predators. */
const CHANGES: StaticArray<f64> = [1, 0, -1, 1, 0, -1];

function rates(state: Vector, theta: Vector, out: Vector): void {
  const prey = state[0];
  const predators = state[1];
  out[0] = theta[0] * prey;
  out[1] = theta[1] * prey * predators;
  out[2] = theta[2] * predators;
}

/** With no predators the prey multiply without end. Their births in an interval are negative binomial, and drawn at once. */
function multiplied(prey: f64, birth: f64): f64 {
  return prey == 0 ? 0 : prey + random.poisson(random.gamma(prey) * Math.expm1(birth * config.interval));
}

export function simulateGroup(group: Group): void {
  const states = new Vector(2 * group.size);
  const durations = new Vector(group.size);
  for (let i = 0; i < group.size; i++) {
    states[2 * i] = config.prey;
    states[2 * i + 1] = config.predators;
  }
  for (let row = 0; row < rows; row++) {
    durations.fill(config.interval);
    for (let i = 0; i < group.size; i++) {
      if (states[2 * i + 1] != 0) continue;
      group.enter(i);
      states[2 * i] = multiplied(states[2 * i], group.theta(i)[0]);
      durations[i] = 0;
    }
    advanceGillespieEach(rates, CHANGES, group, states, durations, config.maxEvents);
    for (let i = 0; i < 2 * group.size; i++) group.out(i >> 1)[2 * row + (i & 1)] = states[i];
  }
}

/** Appends four summaries of one species, and returns its centred counts. */
function describe(counts: Vector, out: Vector): Vector {
  const centre = mean(counts);
  out.push(Math.log1p(centre));
  out.push(Math.log1p(variance(counts)));
  out.push(autocorrelation(counts, 1));
  out.push(autocorrelation(counts, 2));
  rescale(counts, -centre, 1);
  return counts;
}

export function summarize(data: Vector, out: Vector): void {
  const prey = describe(column(data, 2, 0), out);
  const predators = describe(column(data, 2, 1), out);
  const scale = Math.sqrt(dot(prey, prey) * dot(predators, predators));
  out.push(scale == 0 ? 0 : dot(prey, predators) / scale);
}
