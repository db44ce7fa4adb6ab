import type { Method } from "../../method-runtime/method.js";
import { aabc } from "./aabc.js";
import { abcMcmc } from "./mcmc.js";
import { abcMu } from "./mu.js";
import { abcRobust } from "./robust/abc-robust.js";

export const abcChainMethods: Method[] = [abcMcmc, abcMu, abcRobust, aabc];
