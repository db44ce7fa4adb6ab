// How large each round is and what it trains. Quick rounds find the posterior. Full ones then bring in every rival, and
// grow until the answer has settled. Nothing here reads a clock, so the sizes are the same on any machine.
import { type Source, mixtureSource } from "../../samplers/annealing/source.js";
import { narrowed, widened } from "../../stats/densities/full-mixture.js";
import { type Rows, columnsOf, rowsFrom, sliceRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import type { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";
import { robustSpread } from "../../stats/samples/describe.js";
import { MOST_STORED } from "./corpus.js";
import { MOST_VALUES, type Training } from "./rival-training.js";
import type { RivalName } from "./rivals.js";
import type { Fit } from "./round.js";
import type { StudyPlan } from "./study.js";
import type { Subject } from "./subject.js";

export interface Resources {
  /** The most simulations to run. */
  simulations: number;
  /** Whether the caller set that number, and so wants the best answer that it can buy. */
  isThorough: boolean;
  learnPosterior: boolean;
  /** What is wanted, if not the posterior: only where it lies, or summaries for another method. */
  purpose?: "location" | "summaries";
}

/** Where the rounds stand. */
export interface Standing {
  /** Zero while rounds are quick. Each level after the first doubles the simulations. */
  level: number;
  /** Rounds at this level, and in all. */
  tries: number;
  rounds: number;
  left: number;
  source: Source;
  /** Draws of the latest posterior, if there is one. */
  thetas: Rows | null;
  /** Rivals that have lost so clearly that they are no longer trained. */
  beaten: RivalName[];
}

export interface RoundPlan {
  count: number;
  /** Whether its data sets are small enough to keep for later rounds. */
  isStored: boolean;
  isFull: boolean;
  /** `count` more simulations are made from `source` to be studied, among `most` in all. */
  study: StudyPlan & { source: Source; count: number; most: number };
  rivals: RivalName[];
  training: Training;
  /** Held-out simulations on which the rivals are weighed, and the most that their weights may come to. */
  judged: number;
  mostWeight: number;
}

/** Of the cells that one round studies. */
const MOST_STUDIED = 2.5e6;
/** A learned density's cost and its errors add up over its cells. Beyond this many, only its gradients are used. */
const MOST_DIRECT = 1500;
/** Up to this many cells the density is accurate enough to need no gradients beside it, and all simulations are stored. */
const MOST_EXACT = 256;
const MOST_COLUMNS = 32;
/** With no more simulations than this in all, every round is full, since they are what is scarce. */
const FEW_SIMULATIONS = 3000;
const FEW_ROUNDS = 7;
/** A study is as wide as the posterior of about this many cells, so that each cell says something of the parameters. */
const STUDY_CELLS = 120;
const SCARCE_CELLS = 150_000;

/** Larger rounds only add time and memory. */
const LARGEST_ROUND = 60_000;
const MOST_QUICK_ROUNDS = 35;
/** A move of this many sds is not noise. */
const TRAVELLING = 1.2;
/** Rounds at one level, if the posterior keeps moving. */
const MOST_TRIES = 3;
/** Without a budget, the last round has eight times the simulations of the first full one. */
const LAST_LEVEL = 4;
/** With one, rounds go on while they move a parameter by more than this, in sds. It is about the noise of the draws. */
const LEAST_CHANGE = 0.07;
/** In nats for each lineup. A rival that is this far behind does not catch up with twice the simulations. */
const HOPELESS = 0.04;

/** Enough for every level, after the quick rounds that a vague prior needs. */
export function usualSimulations(dimension: number): number {
  return 70_000 + 10_000 * dimension;
}

/** The first full round has only a quick one to be compared with, so it is never the last by choice. */
export function mayStop({ isThorough }: Resources, { level }: Standing, change: number | null): boolean {
  return isThorough ? level > 2 && (change ?? Infinity) < LEAST_CHANGE : level > 1;
}

/** Whether no round that is worth having can follow this one. */
export function isSpent(
  { isThorough, purpose }: Resources,
  { level }: Standing,
  { count }: RoundPlan,
  left: number,
): boolean {
  const last = purpose ? { location: 1, summaries: 2 }[purpose] : isThorough ? LAST_LEVEL + 1 : LAST_LEVEL;
  return left < Math.min(0.3 * count, 1000) || level >= last;
}

export interface Ending {
  isStill: boolean;
  change: number | null;
  left: number;
  fit: Fit;
}

function cellsLead({ panel: { rivals, weights } }: Fit): boolean {
  return weights[rivals.findIndex(({ name }) => name === "cells")] > 0.5;
}

/** Quick rounds may take only half of the simulations. A posterior that is still travelling goes back to them. */
export function nextLevel(
  { simulations }: Resources,
  { level, tries, rounds }: Standing,
  { isStill, change, left, fit }: Ending,
): Pick<Standing, "level" | "tries"> {
  const mayBeQuick = rounds < MOST_QUICK_ROUNDS && left > simulations / 2;
  if (mayBeQuick && level > 0 && !isStill && (change ?? 0) > TRAVELLING && !cellsLead(fit))
    return { level: 0, tries: 0 };
  const rises = isStill || (level > 0 ? tries + 1 >= MOST_TRIES : !mayBeQuick);
  return rises ? { level: level + 1, tries: 0 } : { level, tries: tries + 1 };
}

/** The rivals that the density of the cells has left far behind. */
export function beatenIn(fit: Fit): RivalName[] {
  const { panel, deficits, examples } = fit;
  const { rivals, weights } = panel;
  if (examples < FEW_SIMULATIONS || !cellsLead(fit)) return [];
  const names = rivals.flatMap(({ name }, r) => (deficits[r] > HOPELESS && weights[r] < 0.15 ? [name] : []));
  // One density of a vector always stays, to tell whether the data are like the simulations.
  const kept = rivals.find(({ name }) => name === "summaries" || name === "values")?.name;
  return names.filter((name) => name !== kept && name !== "cells");
}

/** The power of the likelihood in the next source. A quarter makes it twice as wide as the posterior, which in many dimensions is too wide to learn. */
export function temperingFor(dimension: number, { simulations }: Resources): number {
  return clamp(0.25 + 0.02 * (dimension - 5), simulations <= FEW_SIMULATIONS ? 0.4 : 0.25, 0.6);
}

/** The fresh simulations that check an answer. Fewer than 150 could not find a fault. */
export function checkingSize({ simulations, purpose }: Resources): number {
  const size = Math.floor(Math.min(0.08 * simulations, 600));
  return size < 150 || purpose ? 0 : size;
}

function sizeOf({ level, left }: Standing, resources: Resources, dimension: number): number {
  const { simulations, isThorough } = resources;
  const quick = Math.min(700 + 150 * dimension, Math.max(simulations / 10, 40 + 20 * dimension));
  const full = Math.min((2000 + 400 * dimension) * (isThorough ? 2.5 : 2) ** (level - 1), LARGEST_ROUND);
  const wanted =
    simulations <= FEW_SIMULATIONS
      ? Math.max(quick, simulations / FEW_ROUNDS)
      : level === 0
        ? quick
        : Math.min(full, level === 1 ? Math.max(quick, 0.4 * left) : left);
  return Math.floor(left < 1.6 * wanted ? left : wanted);
}

function widenedSource(space: Space, source: Source, factor: number, random: Random): Source {
  if (!source.mixture) return source;
  const latents = rowsFrom(Array.from({ length: 500 }, () => space.toLatent(space.prior.sample(random), random)));
  const spreads = columnsOf(latents).map((column) => 1.5 * robustSpread(column));
  // Centred on the source, so that the prior's width bounds the study without pulling it away.
  const centres = Array.from(source.mixture.reduce((a, b) => (b.logWeight > a.logWeight ? b : a)).mean);
  return mixtureSource(space, narrowed(widened(source.mixture, factor), centres, spreads), random);
}

export function planRound(
  space: Space,
  subject: Subject,
  resources: Resources,
  standing: Standing,
  random: Random,
): RoundPlan {
  const { level, source, thetas, beaten } = standing;
  const { dimension } = space.prior;
  const cells = subject.observed.length;
  const isFew = resources.simulations <= FEW_SIMULATIONS;
  const size = sizeOf(standing, resources, dimension);
  const isFull = level > 0 || size === standing.left || (isFew && standing.rounds > 1);
  const isDirect = cells <= MOST_DIRECT;
  const hasCells =
    isFull &&
    (level > 1 || isFew || size === standing.left || cells <= STUDY_CELLS) &&
    subject.layout.columns.length <= MOST_COLUMNS;
  const isStored = cells <= MOST_EXACT || size * cells <= MOST_STORED / 2;
  const most = Math.max(
    200,
    Math.floor(Math.min(isFull ? MOST_STUDIED / cells : 1e6 / cells, isFull ? Infinity : 3000)),
  );
  const apart = !isStored || (hasCells && cells > MOST_EXACT) ? Math.floor(Math.min(most, 1500, 0.3 * size)) : 0;
  const effort = !isFull ? 0.4 : (resources.isThorough && !isFew ? 1.5 : 1) * 1.4 ** clamp(level - 2, 0, 3);
  const networks = isFull ? 2 : 1;
  // Networks that see many examples err alike on typical data, so one is as good as two. A posterior that has not
  // settled by the third level is of untypical data, on which they differ.
  const isScarce = (resources.simulations - standing.left + size) * cells < SCARCE_CELLS;
  const cellNetworks = level > 2 && cells <= STUDY_CELLS ? 3 : isScarce || (level > 2 && cells <= MOST_EXACT) ? 2 : 1;
  const isShort = cells <= MOST_VALUES;
  const rivals: (RivalName | false)[] = [
    // Summaries of a very short vector are only that vector again.
    !(isShort && cells <= 2) && "summaries",
    isShort && (isFull || cells <= dimension + 2) && "values",
    resources.learnPosterior && "posterior",
    hasCells && isDirect && resources.purpose !== "summaries" && "cells",
  ];
  return {
    count: Math.min(size - apart, cells <= MOST_EXACT ? Math.floor(MOST_STORED / cells) : Infinity),
    isStored,
    isFull,
    study: {
      source:
        apart > 0 && hasCells
          ? widenedSource(space, source, Math.min(Math.sqrt(cells / STUDY_CELLS), 6), random)
          : source,
      count: apart,
      most: apart > 0 && !isFew && resources.simulations > 15_000 ? apart : most,
      networks: hasCells ? cellNetworks : 0,
      effort,
      anchors:
        hasCells && (cells > MOST_EXACT || resources.purpose === "summaries") && thetas
          ? sliceRows(thetas, 0, cellNetworks)
          : null,
      isDirect: cells <= MOST_EXACT,
    },
    rivals: rivals.filter((name) => name !== false).filter((name) => !beaten.includes(name)),
    training: beaten.includes("posterior") ? { networks: 1, effort: 0.5 } : { networks, effort },
    judged: isFull ? Math.floor(clamp((effort * 30_000) / cells, 300, 1000)) : 200,
    mostWeight: isFull && !isFew ? 1.1 : 1,
  };
}
