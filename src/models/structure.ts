import { invalid } from "../platform/errors.js";
import { quoted, suggest } from "../platform/phrases.js";
import type { Structure } from "../stats/cells/layout.js";
import type { Manifest } from "./manifest.js";

/** The manifest's structure, overridden field by field. It refuses a column that the model does not read. */
export function structureOf({ structure, covariates = [] }: Manifest, given?: Structure): Structure | undefined {
  const merged = (structure ?? given) && { ...structure, ...given };
  for (const field of ["group", "time"] as const) {
    const name = merged?.[field];
    if (!name || covariates.includes(name)) continue;
    const cure =
      covariates.length > 0 ? suggest(name, covariates) : "List it under covariates in the model's manifest.";
    throw invalid(`structure.${field}`, `The model has no covariate ${quoted(name)}. ${cure}`);
  }
  return merged;
}
