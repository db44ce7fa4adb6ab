// The public SDK: what a model imports from "posterity".
export { Vector } from "./vector";
export { Group } from "./group";
export { random } from "./random";
export { dot, expAll, expPair, logAll, logFactorial, logGamma, logPair, rescale } from "./math";
export { normalQuantile } from "./normal-quantile";
export { median, quantiles, select, sort } from "./order";
export {
  autocorrelation,
  autocovariance,
  column,
  countZeros,
  mad,
  maximum,
  mean,
  meanLaggedProduct,
  minimum,
  moment,
  sd,
  standardisedMoment,
  sum,
  variance,
} from "./summaries";
export { cholesky, covariance, multiplyLower, solveFactored } from "./linalg";
export { advanceOde } from "./ode";
export { advanceSde } from "./sde";
export { advanceGillespie, advanceGillespieEach } from "./gillespie";
