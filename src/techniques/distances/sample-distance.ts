// Measures simulations by a distance between whole samples.
import { modelOf } from "../../method-runtime/problem.js";
import { type SimulationRequest, partOf } from "../../method-runtime/simulator.js";
import { type Part, definePart, piecesOf } from "../../method-runtime/task.js";
import { maskedCells } from "../../models/mask.js";
import { type ModelBinding, strideOf } from "../../models/model.js";
import { makeRows, pickRows } from "../../stats/numerics/rows.js";
import { type Reference, sampleDistances } from "../../stats/samples/sample-distances.js";
import type { Distance } from "./distance.js";

/** Holds the simulated data at any moment to 2 MB. */
const VALUES_AT_ONCE: number = 2 ** 18;

/** A sample without its masked cells, which make up whole rows. */
export function withoutMasked(binding: ModelBinding, values: Float64Array): Float64Array {
  return maskedCells(binding).length > 0 ? values.filter((value) => !Number.isNaN(value)) : values;
}

/** Measurement i runs simulations `times` × i and on, so no two share a stream. */
function repeated({ thetas, count, key, first }: SimulationRequest, times: number): SimulationRequest {
  const isAsGiven = times === 1 || thetas.count === 1;
  const sources = Array.from({ length: isAsGiven ? 0 : count * times }, (_, i) => Math.floor(i / times));
  return { thetas: isAsGiven ? thetas : pickRows(thetas, sources), count: count * times, key, first: first * times };
}

export const sampleDistance: (settings: { reference: Reference; replicates: number }) => Part<Distance> = definePart(
  "sample-distance",
  ({ reference, replicates }, context) => ({
    async measure(request) {
      const distances = new Float64Array(request.count);
      const atOnce = Math.ceil(VALUES_AT_ONCE / (strideOf(modelOf(context.problem)) * replicates));
      for (const { from, to } of piecesOf({ from: 0, to: request.count }, atOnce)) {
        const { values, stride, lengths } = await context.simulateData(repeated(partOf(request, from, to), replicates));
        const samples: Float64Array[][] = [];
        for (let first = 0; first < lengths.length; first += replicates) {
          const pieces: Float64Array[] = [];
          // Only the first replicate's failure fails the measurement, so the chance of success counts once.
          for (let i = first; i < first + replicates && lengths[first] >= 0; i++)
            if (lengths[i] > 0)
              pieces.push(
                withoutMasked(modelOf(context.problem), values.subarray(i * stride, i * stride + lengths[i])),
              );
          samples.push(pieces);
        }
        distances.set(sampleDistances(reference, samples), from);
      }
      return { distances, summaries: makeRows(request.count, 0) };
    },
  }),
);
