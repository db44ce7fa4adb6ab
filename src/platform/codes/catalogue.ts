// Every code that a job can end with or be warned of. A released code keeps its name, and appears where it did.
import { METHOD } from "./failures/method.js";
import { MODEL } from "./failures/model.js";
import { SERVICE } from "./failures/service.js";
import { ABC } from "./warnings/abc.js";
import { CALIBRATION } from "./warnings/calibration.js";
import { FIT } from "./warnings/fit.js";
import { INPUT } from "./warnings/input.js";
import { LEARNING } from "./warnings/learning.js";
import { LIKELIHOODS } from "./warnings/likelihoods.js";
import { PREDICTION } from "./warnings/prediction.js";
import { SAMPLING } from "./warnings/sampling.js";
import { STORAGE } from "./warnings/service.js";
import { TRACTABLE } from "./warnings/tractable.js";

export const WARNINGS = {
  ...INPUT,
  ...FIT,
  ...SAMPLING,
  ...ABC,
  ...LIKELIHOODS,
  ...LEARNING,
  ...TRACTABLE,
  ...CALIBRATION,
  ...PREDICTION,
  ...STORAGE,
};
export const FAILURES = { ...SERVICE, ...MODEL, ...METHOD };

export type WarningCode = keyof typeof WARNINGS;
export type FailureCode = keyof typeof FAILURES;
