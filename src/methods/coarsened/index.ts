import type { Method } from "../../method-runtime/method.js";
import { coarsenedAutoregression } from "./autoregression.js";
import { coarsened } from "./coarsened.js";
import { coarsenedMixture } from "./mixture/method.js";
import { coarsenedRegression } from "./regression/method.js";

export const coarsenedMethods: Method[] = [coarsened, coarsenedMixture, coarsenedRegression, coarsenedAutoregression];
