// What the samplers add to a method's details.
import { z } from "zod";
import { byName, detailsOf, number, numbers, text } from "../method-runtime/details.js";

export const chainDetails = () =>
  detailsOf({
    iterations: number("Kept steps of each chain."),
    warmup: number("Steps of each chain that tuned it and were not kept."),
    acceptanceRate: number("The share of proposals that were accepted."),
  });

export const exactDetails = () =>
  detailsOf({
    sampler: text("The sampler that ran."),
    ...chainDetails().shape,
    thin: number("Transitions for each kept step of Metropolis."),
    stepSize: number("The length of a leapfrog step of NUTS."),
    leapfrogsPerStep: number("The mean length of a path of NUTS."),
    divergences: number("Paths of NUTS that diverged. There should be none."),
  });

export const pmcDetails = () =>
  detailsOf({
    generationEss: numbers().describe("The effective draws of each generation."),
    pooledGenerations: number("The last generations, which make up the draws."),
  });

export const samplerDetails = () =>
  detailsOf({
    sampler: text("The sampler that ran."),
    ...chainDetails().shape,
    ...pmcDetails().shape,
    cumulativeEss: numbers().describe("The effective draws after each generation of amis."),
    grid: z
      .strictObject({ axes: byName("", { values: numbers(), density: numbers() }), density: numbers() })
      .describe("The marginal and joint densities at the cells' middles. The last axis runs fastest."),
  });

export const noiseDetails = () =>
  detailsOf({
    simulationsPerStep: number("The simulations behind each estimate of the likelihood."),
    logLikelihoodSd: number("The noise of that estimate near the posterior. Chains stick above about 2."),
  });
