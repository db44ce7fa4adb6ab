import { Vector, expAll, logAll, normalQuantile, random, rescale } from "posterity";
import { config, rows } from "posterity/inputs";

/** The distinct ranks that the quantiles need, and for each quantile the place among them of the lower of its two. */
let ranks = new Vector(0);
let places = new Vector(0);
let fractions = new Vector(0);

export function setup(): void {
  if (config.probs.length != rows) abort("The data must have one row for each of config.probs");
  const last = <f64>(config.sampleSize - 1);
  ranks = new Vector(2 * rows);
  ranks.resize(0);
  places = new Vector(rows);
  fractions = new Vector(rows);
  for (let j = 0; j < rows; j++) {
    if (j > 0 && config.probs[j] < config.probs[j - 1]) abort("config.probs must be in ascending order");
    const below = Math.floor(config.probs[j] * last);
    const above = Math.min(below + 1, last);
    fractions[j] = config.probs[j] * last - below;
    if (ranks.length == 0 || ranks[ranks.length - 1] < below) ranks.push(below);
    if (ranks[ranks.length - 1] < above) ranks.push(above);
    places[j] = ranks.length - 1 - (above - below);
  }
}

/** The quantile function rises, so it maps the order statistics of uniform draws to those of its own. */
export function simulate(theta: Vector, out: Vector): void {
  const y = random.uniformOrderStatistics(config.sampleSize, ranks);
  const skews = Vector.uncleared(y.length);
  const tails = Vector.uncleared(y.length);
  for (let i = 0; i < y.length; i++) {
    const z = (y[i] = normalQuantile(y[i]));
    skews[i] = theta[2] * z;
    tails[i] = 1 + z * z;
  }
  expAll(skews);
  logAll(tails);
  rescale(tails, 0, theta[3]);
  expAll(tails);
  for (let i = 0; i < y.length; i++) y[i] *= (1 + config.c - (2 * config.c) / (1 + skews[i])) * tails[i];
  for (let j = 0; j < rows; j++) {
    const at = <i32>places[j];
    out[j] = theta[0] + theta[1] * (fractions[j] == 0 ? y[at] : y[at] + fractions[j] * (y[at + 1] - y[at]));
  }
}
