import type { Method } from "../../method-runtime/method.js";
import { nle } from "./nle.js";
import { npe } from "./npe.js";
import { nre } from "./nre.js";

export const neuralMethods: Method[] = [nle, npe, nre];
