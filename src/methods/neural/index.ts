import type { Method } from "../../method-runtime/method.js";
import { npe } from "./npe.js";
import { nre } from "./nre.js";

export const neuralMethods: Method[] = [npe, nre];
