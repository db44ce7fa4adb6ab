import { sbibmSuite } from "../sbibm.js";
import type { Suite } from "../suite.js";

export const suite: Suite = sbibmSuite("gaussian_mixture", "Gaussian mixture");
