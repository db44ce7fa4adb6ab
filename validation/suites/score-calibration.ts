import { type Row, SURROGATE, TRUE_POSTERIOR, calibrated, tableChecks } from "../calibration-table.js";
import type { Suite } from "../suite.js";

const ROWS: Row[] = [
  {
    label: "Approximate",
    job: { model: SURROGATE, method: "mcmc" },
    sets: 100,
    paper: [
      [1.54, 1.21, 0.22, 0],
      [4.73, 0.18, 1.46, 85],
    ],
  },
  {
    label: "Adjusted",
    job: calibrated({}),
    sets: 100,
    paper: [
      [0.12, 0.15, 0.23, 82],
      [5.13, 0.42, 1.45, 83],
    ],
  },
  { label: "True", job: { method: "mcmc" }, sets: 100, paper: TRUE_POSTERIOR },
];

export const suite: Suite = {
  title: "Score calibration",
  method:
    "Table 1 of Bon, Warne, Nott and Drovandi, \"Bayesian score calibration for approximate models\": an Ornstein-Uhlenbeck process with μ = 1 and D = 10, fitted by its limiting distribution and corrected element-wise with 100 calibration sets. Figures are averages over independent data sets of 100 observations, and coverage is that of central 90% intervals. The paper's figures come from 100 other data sets, so the allowance is three standard errors of the difference, plus rounding. The paper's rows with less clipping are not run: their figures scatter too much for a comparison that could fail.",
  run: (laboratory) => tableChecks(laboratory, ROWS),
};
