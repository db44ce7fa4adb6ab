import type { Coding } from "./coding.js";

/** Observed data as the user gave them, before they are matched to a model. */
export interface Table {
  /** Null when the columns have no names. */
  names: string[] | null;
  columns: Float64Array[];
  /** For each column of text, by name, the labels that its values 1, 2 and so on stand for. */
  levels?: Record<string, string[]>;
  /** For each covariate that was text or dates, by name, how it became numbers. */
  codings?: Record<string, Coding>;
}

export function rowCount(table: Table): number {
  return table.columns[0]?.length ?? 0;
}

export function foldName(name: string): string {
  return name.normalize("NFC").trim().replace(/\s+/g, " ").toUpperCase().toLowerCase();
}

/** The place of a name, or -1. Letter case and stray spaces count only where they tell two names apart. */
export function findName(names: readonly string[], name: string): number {
  if (names.includes(name)) return names.indexOf(name);
  const folded = names.map(foldName);
  const place = folded.indexOf(foldName(name));
  return place === folded.lastIndexOf(foldName(name)) ? place : -1;
}
