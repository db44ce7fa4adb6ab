import type { Method } from "../../method-runtime/method.js";
import { modelChoice } from "./model-choice.js";
import { rejection } from "./rejection.js";
import { smc } from "./smc.js";

export const abcMethods: Method[] = [rejection, smc, modelChoice];
