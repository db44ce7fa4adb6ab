/** The input of a simulation that failed. */
export interface FailureSample {
  /** Fixed by the simulation's stream, so the samples kept do not depend on the order in which work finishes. */
  rank: number;
  parameters: Record<string, number>;
  reason: string;
}

export interface Tally {
  simulations: number;
  failed: number;
  samples: FailureSample[];
  /** Set once the model has returned one list that could as well be read column by column. */
  isFlat?: boolean;
}

const SAMPLES_KEPT = 5;

export function emptyTally(): Tally {
  return { simulations: 0, failed: 0, samples: [] };
}

export function wouldKeep({ samples }: Tally, rank: number): boolean {
  return samples.length < SAMPLES_KEPT || rank < samples[SAMPLES_KEPT - 1].rank;
}

export function keepSamples(tally: Tally, samples: readonly FailureSample[]): void {
  if (samples.length > 0)
    tally.samples = [...tally.samples, ...samples].sort((a, b) => a.rank - b.rank).slice(0, SAMPLES_KEPT);
}

export function addTally(total: Tally, part: Tally): void {
  total.simulations += part.simulations;
  total.failed += part.failed;
  if (part.isFlat) total.isFlat = true;
  keepSamples(total, part.samples);
}
