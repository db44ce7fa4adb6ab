# Functions fitted through the real command, where POSTERITY_COMMAND names it.
library(posterity)
stopifnot(sink.number() == 0)

y <- c(1.2, 0.4, 2.1, 1.7, 0.9)
prior <- list(mu = list(dist = "normal", mean = 0, sd = 2))
method <- list(name = "abc-rejection", keep = 400, adjust = "linear")
condition_of <- function(code) tryCatch(code, condition = identity)
expect_exact <- function(fitted) {
  own <- summary(fitted)["mu", ]
  stopifnot(abs(own$mean - sum(y) / 5.25) * sqrt(5.25) < 4 / sqrt(own$ess))
  stopifnot(abs(own$sd * sqrt(5.25) - 1) < 4 / sqrt(2 * own$ess))
}

command <- Sys.getenv("POSTERITY_COMMAND")
Sys.setenv(POSTERITY_COMMAND = "/no/such/command")
stopifnot(grepl("npm ci", conditionMessage(condition_of(fit(function(theta) 1, prior, y)))))
Sys.setenv(POSTERITY_COMMAND = command)
if (!nzchar(command)) quit()

# A closure is fitted, saved, continued and seen to change, and the session's random numbers stay as they were.
simulate <- local({
  noise <- 1
  function(theta, rng) rnorm(5, theta$mu, noise)
})
set.seed(1)
before <- .Random.seed
fitted <- fit(simulate, prior, y, summaries = "mean", method = method, budget = list(simulations = 3000), seed = 1, threads = 2)
expect_exact(fitted)
stopifnot(identical(.Random.seed, before), any(grepl("^mu +1\\.\\d\\d +0\\.\\d\\d ", capture.output(fitted))))
if (requireNamespace("posterior", quietly = TRUE)) {
  stopifnot(abs(mean(posterior::as_draws_df(fitted)$mu) - summary(fitted)$mean) < 0.05)
}
more <- condition_of(continue_fit(unserialize(serialize(fitted, NULL)), budget = list(simulations = 1000)))
stopifnot(more$result$details$keptSimulations > 3500)
environment(more$simulator$simulate)$noise <- 2
stopifnot(condition_of(predict(more, draws = 10))$code == "model-differs")

expect_exact(fit(
  function(theta) matrix(rnorm(5 * length(theta$mu), theta$mu), ncol = 5), prior, y,
  vectorised = TRUE, summaries = "mean", method = method, budget = list(simulations = 3000), seed = 1
))

# Groups, dates and gaps reach the function, and come back in the bands. Columns are matched by name.
table <- data.frame(day = as.Date("2024-03-01") + c(0, 2, 1), site = c("b", "b", "a"), u = c(1, NA, 3), v = 1:3)
table_of <- function(theta, job) with(job$covariates, data.frame(v = day, u = theta$level[site]))
seen <- bands(predict_prior(table_of, c(prior, list(level = c(10, 20))), table, sizes = list(level = "site"), draws = 10))
stopifnot(all.equal(seen$mean, c(10, 10, 20, 0, 2, 1)), seen$day == table$day, seen$site == table$site)

inner <- function(x) stop("too cold")
error <- condition_of(fit(function(theta) inner(theta), prior, y))
stopifnot(inherits(error, "posterity_simulator_error"), grepl("^too cold.*At mu = .*inner\\(theta\\)", error$message))
crash <- function(theta) tools::pskill(Sys.getpid(), tools::SIGKILL)
stopifnot(grepl("crashed", condition_of(fit(crash, prior, y))$message))

# An interrupt keeps the partial result, and leaves no fork.
session <- Sys.getpid()
note <- tempfile()
calls <- 0
interrupting <- function(theta) {
  if ((calls <<- calls + 1) == 6000) {
    writeLines(as.character(Sys.getpid()), note)
    tools::pskill(session, tools::SIGINT)
  }
  rnorm(1, theta$mu)
}
endless <- list(name = "abc-rejection", simulations = 1e9, keep = 100)
stopped <- suppressWarnings(fit(interrupting, prior, 1, method = endless, threads = 1))
stopifnot(stopped$result$stopReason == "cancelled", nrow(stopped$draws) > 0)
for (i in 1:100) if (tools::pskill(as.integer(readLines(note)), 0L)) Sys.sleep(0.1)
stopifnot(!tools::pskill(as.integer(readLines(note)), 0L))
