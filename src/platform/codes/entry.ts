/**
 * What a warning means for the posterior. A note is information. Under a caution the posterior may be noisy, too wide,
 * too narrow or shifted. Under a grave warning the draws may be far from it.
 */
export const SEVERITIES = ["note", "caution", "grave"] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Entry {
  meaning: string;
  /** The cure in general. A message gives the one that fits its job, and names only what that job can use. */
  cure: string;
}

function graded(severity: Severity): (meaning: string, cure: string) => Entry & { severity: Severity } {
  return (meaning, cure) => ({ severity, meaning, cure });
}

export const [note, caution, grave] = SEVERITIES.map(graded);

export function failure(meaning: string, cure: string): Entry {
  return { meaning, cure };
}
