# Prints the processor seconds of a fit of N simulations that each take 5 ms and give 4,000 values, and their number.
for (file in Sys.glob("clients/r/R/*.R")) source(file)
used <- function() sum(proc.time()[c(1, 2, 4, 5)])

# The clock counts whole milliseconds, so each simulation takes what makes its running total right.
due <- 0
spent <- 0
simulate <- function(theta) {
  start <- used()
  values <- rnorm(4000, theta$mu)
  due <<- due + 0.005
  while (spent + (now <- used()) - start < due) NULL
  spent <<- spent + now - start
  values
}

start <- used()
method <- list(name = "abc-rejection", simulations = as.integer(commandArgs(TRUE)))
prior <- list(mu = list(dist = "normal", mean = 0, sd = 1))
fitted <- fit(simulate, prior, rnorm(4000), summaries = "mean", method = method, seed = 1, threads = 1)
# A fork's time is counted once it has been collected.
Sys.sleep(0.5)
cat(used() - start, fitted$result$simulations$total, "\n")
