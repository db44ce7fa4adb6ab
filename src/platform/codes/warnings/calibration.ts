// Warnings of coarsening, of score calibration and of simulation-based calibration.
import { caution, grave, note } from "../entry.js";

export const CALIBRATION = {
  "alpha-suggested": note("A rule chose `alpha`.", "Read `details.calibration`."),
  "alpha-undecided": grave("The curve that chooses `alpha` is unfinished.", "Allow more time, or set it."),
  "bias-varies": caution("One shift and scale may leave the spread wrong.", "Use a better approximation."),
  "components-exhausted": caution("The mixture may want more components.", "Raise `components`."),
  "coverage-off": caution("Corrected intervals still cover wrongly.", "Use a better approximation."),
  "datasets-lost": caution("Many calibration sets could not be fitted.", "Lower `inflation`."),
  extrapolated: caution("The data are unlike the calibration sets.", "Use a better approximation."),
  "few-datasets": caution("The correction is noisy.", "Raise `datasets`."),
  "few-replicates": caution("Only a gross fault would show.", "Raise `replicates`."),
  "fits-failed": caution("Some simulated data could not be fitted.", "Mend the cause that the message gives."),
  miscalibrated: grave("The method's ranks are not uniform.", "Give it more simulations, or use another."),
  "not-calibrated": grave("The correction had not been made.", "Give the job more time."),
  "not-coarsened": caution("The posterior makes no allowance for a wrong model.", "Set `alpha`."),
  "nothing-to-correct": note("The approximation is already exact.", "Run `mcmc` alone."),
  "order-at-limit": caution("The highest order has much of the mass.", "Raise `maxOrder`."),
  "prior-discounted": caution("Clipped weights weaken the prior.", "Lower `clipping`."),
  "prior-dominates": caution("The prior inflates narrow clusters.", "Lower `clusterScale`."),
};
