import type { Method } from "../../method-runtime/method.js";
import { declaredNoise } from "./declared-noise.js";
import { mcmc } from "./mcmc.js";

export const exactMethods: Method[] = [mcmc, declaredNoise];
