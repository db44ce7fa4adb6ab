import type { Method } from "../../method-runtime/method.js";
import { consensus } from "./consensus.js";
import { coreset } from "./coreset.js";
import { subsampling } from "./subsampling.js";

export const bigDataMethods: Method[] = [consensus, subsampling, coreset];
