// Moves between separate modes, so that chains which cannot walk from one to another still give each its share.
import { type Frame, squaredDistance, unwhiten, whiten } from "../stats/linear/frame.js";
import { logDeterminant } from "../stats/linear/linalg.js";
import { type Rows, columnsOf, joinRows } from "../stats/numerics/rows.js";
import type { Random } from "../stats/random/random.js";
import { mean } from "../stats/samples/describe.js";
import type { Density, Point } from "./exact-target.js";
import { type Metric, asDense, refineMetric } from "./metric.js";
import { isAccepted } from "./metropolis-steps.js";

/** Jumps tried after each step. Each costs one evaluation, which is little beside a path. */
export const JUMPS = 4;
/** In sds. The means of two chains in one mode differ by well under one in each direction. */
const APART = 4;

function centreOf(latents: Rows): Float64Array {
  return Float64Array.from(columnsOf(latents), mean);
}

/** The modes that the chains have settled in, or none if they are all in one. `metric` is their spread within a mode. */
export function modesOf(chains: readonly Rows[], metric: Metric): Frame[] {
  const size = chains[0].width;
  const factor = asDense(metric, size);
  const clusters: Rows[][] = [];
  for (const chain of chains) {
    const frame = { centre: centreOf(chain), factor };
    const own = clusters.find(([first]) => squaredDistance(frame, centreOf(first)) < APART ** 2 + size / 4);
    if (own) own.push(chain);
    else clusters.push([chain]);
  }
  if (clusters.length === 1) return [];
  return clusters.map((own) => ({ centre: centreOf(joinRows(own)), factor: asDense(refineMetric(metric, own), size) }));
}

function nearest(modes: readonly Frame[], latent: Float64Array): number {
  const distances = modes.map((mode) => squaredDistance(mode, latent) + 2 * logDeterminant(mode.factor));
  return distances.indexOf(Math.min(...distances));
}

/** Proposes the point that lies in another mode as this one does in its own. The same map leads back. */
export async function jump(density: Density, from: Point, modes: readonly Frame[], random: Random): Promise<Point> {
  let point = from;
  for (let tries = 0; tries < JUMPS; tries++) {
    const here = nearest(modes, point.latent);
    const there = (here + 1 + random.integer(modes.length - 1)) % modes.length;
    const latent = unwhiten(modes[there], whiten(modes[here], point.latent));
    if (nearest(modes, latent) !== there) continue;
    const next = await density(latent, false);
    const logJacobian = logDeterminant(modes[there].factor) - logDeterminant(modes[here].factor);
    if (isAccepted(next.logDensity - point.logDensity + logJacobian, random)) point = next;
  }
  return point === from ? from : density(point.latent, true);
}
