import { z } from "zod";
import { lacking } from "../method-runtime/compose.js";
import type { Method, MethodLibrary } from "../method-runtime/method.js";
import { invalid } from "../platform/errors.js";
import { quoted, suggest } from "../platform/phrases.js";
import { checkDetails } from "../techniques/details.js";
import { abcChainMethods } from "./abc-chains/index.js";
import { abcMethods } from "./abc/index.js";
import { autoMethods } from "./auto/index.js";
import { bigDataMethods } from "./big-data/index.js";
import { calibrationMethods } from "./calibration/index.js";
import { checkMethods } from "./checks/index.js";
import { coarsenedMethods } from "./coarsened/index.js";
import { empiricalMethods } from "./empirical/index.js";
import { exactMethods } from "./exact/index.js";
import { modularMethods } from "./modular/index.js";
import { neuralMethods } from "./neural/index.js";
import { ratioMethods } from "./ratio/index.js";
import { surrogateMethods } from "./surrogate/index.js";
import { syntheticMethods } from "./synthetic/index.js";

export const DEFAULT_METHOD = "auto";

export const METHODS: readonly Method[] = [
  abcMethods,
  abcChainMethods,
  syntheticMethods,
  empiricalMethods,
  ratioMethods,
  surrogateMethods,
  neuralMethods,
  exactMethods,
  modularMethods,
  bigDataMethods,
  coarsenedMethods,
  calibrationMethods,
  checkMethods,
  autoMethods,
].flat();

/** The schema of a result's details: its method's, those of the method that it chose to run, and the engine's own. */
export function detailsSchemaOf({
  method,
  details,
}: {
  method: string;
  details: Record<string, unknown>;
}): z.ZodObject {
  const names = [method, (details.chosen as { name?: string } | undefined)?.name];
  const [own = z.looseObject({}), chosen] = names.map((name) => METHODS.find((each) => each.name === name)?.details());
  return own.extend({ ...chosen?.shape, ...checkDetails().shape });
}

export const methodLibrary: MethodLibrary = {
  find(name, field = "method") {
    const method = METHODS.find((candidate) => candidate.name === name);
    if (method) return method;
    const names = METHODS.map((candidate) => candidate.name);
    throw invalid(`${field}.name`, `There is no method ${quoted(name)}. ${suggest(name, names)}`);
  },
  suiting: (manifest) =>
    METHODS.filter(({ model, needs }) => model !== "none" && lacking(manifest, needs).length === 0).map(
      ({ name }) => name,
    ),
};
