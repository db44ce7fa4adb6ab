import type { Method } from "../../method-runtime/method.js";
import { absl } from "./absl.js";
import { bsl } from "./bsl.js";
import { expectedEvaluation } from "./evaluation/expected-evaluation.js";

export const syntheticMethods: Method[] = [bsl, absl, expectedEvaluation];
