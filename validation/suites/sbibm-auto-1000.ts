import { sbibmAutoSuite } from "../sbibm-auto.js";
import type { Suite } from "../suite.js";

export const suite: Suite = sbibmAutoSuite(1000);
