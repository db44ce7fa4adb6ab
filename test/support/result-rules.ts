// What must hold of every result. `fit` checks it, so each test of a method tests this too.
import { z } from "zod";
import { lacking } from "../../src/method-runtime/compose.js";
import { METHODS, detailsSchemaOf } from "../../src/methods/registry.js";

/** JSON writes a number that is not finite as null. */
function checkDetails(result) {
  const { error } = detailsSchemaOf(result).safeParse(result.details, { reportInput: true });
  const issues = error?.issues.filter(({ expected, input }) => !(expected === "number" && input === null)) ?? [];
  if (issues.length > 0)
    throw new Error(`The details of ${result.method} do not match its schema: ${z.prettifyError({ issues })}`);
}

const optionsOf = ({ options }) => Object.keys(options.shape);
const EVERY_OPTION = new Set(METHODS.flatMap(optionsOf));

function canUse({ model, observedSummaries }, method) {
  if (observedSummaries && (method.needsData ?? !method.usesSummaries)) return false;
  return model ? lacking(model.definition.manifest, method.needs).length === 0 : method.model !== undefined;
}

/** The methods that a message names and the job cannot use, and the options that neither they nor its own method have. */
export function unusableCures({ problem, method: { spec } }, message) {
  const words = message.match(/[\w-]+(\.\w+)*/g);
  // "cut" is also an ordinary word.
  const named = METHODS.filter(({ name }) => name === spec.name || (name !== "cut" && words.includes(name)));
  const inner = METHODS.filter(({ name }) => Object.values(spec).some((value) => value?.name === name));
  const known = [...named, ...inner].flatMap(optionsOf);
  const options = words.flatMap(
    (word) => /^method\.(\w+)/.exec(word)?.[1] ?? (/[a-z][A-Z]/.test(word) && EVERY_OPTION.has(word) ? word : []),
  );
  return [
    ...named.filter((method) => method.name !== spec.name && !canUse(problem, method)).map(({ name }) => name),
    ...options.filter((option) => !known.includes(option)),
  ];
}

export function checkResult(plan, result) {
  checkDetails(result);
  // A method that chooses another gives that one as details.chosen, ready to submit with other options.
  if (result.details.chosen) return;
  for (const { code, message } of result.warnings) {
    const unusable = unusableCures(plan, message);
    if (unusable.length > 0) throw new Error(`${code} names ${unusable}, which this job cannot use: ${message}`);
  }
}
