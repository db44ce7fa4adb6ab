// Scores one pair of samples.
import type { Rows } from "../src/stats/numerics/rows.js";
import { c2st } from "./c2st.js";

process.once("message", (samples: [Rows, Rows]) => process.send?.(c2st(...samples), () => process.exit()));
