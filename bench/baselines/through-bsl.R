# Times the package BSL on its own MA(2) example. The arguments are its method, the iterations and the repeats.
if (!requireNamespace("BSL", quietly = TRUE)) quit(status = 3)
suppressMessages(library(BSL))
arguments <- commandArgs(trailingOnly = TRUE)
count <- as.integer(arguments[2])
data(ma2)
invisible(capture.output(
  model <- newModel(fnSimVec = ma2_sim_vec, fnSum = identity, simArgs = ma2$sim_args, theta0 = ma2$start, fnLogPrior = ma2_prior)
))
seconds <- replicate(as.integer(arguments[3]), system.time(
  bsl(ma2$data, n = 500, M = count, model = model, covRandWalk = ma2$cov, method = arguments[1], verbose = 0L)
)[["elapsed"]])
peak <- as.numeric(gsub("\\D", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE))) / 1000
cat(sprintf('\n{"seconds": %f, "count": %d, "peakMb": %f}\n', median(seconds), count, peak))
