import { sbibmSuite } from "../sbibm.js";
import type { Suite } from "../suite.js";

export const suite: Suite = sbibmSuite("gaussian_linear_uniform", "Gaussian linear uniform");
