\name{fit}
\alias{fit}
\alias{predict_prior}
\alias{predict.posterity_fit}
\alias{continue_fit}
\title{Fit a Simulator to Data}
\description{
\code{fit} runs a function in forks of this session, on all cores, and gives its posterior. An interrupt gives the result
so far. \code{predict_prior} and \code{predict} simulate from the prior and the posterior, and \code{continue_fit} goes on
from a fit's simulations.

They need the \code{posterity} command, on the \env{PATH} or named by \env{POSTERITY_COMMAND}.
}
\usage{
fit(simulate, prior, data = NULL, ..., threads = NULL, progress = interactive())
predict_prior(simulate, prior, data = NULL, ..., rows = NULL, draws = NULL,
              threads = NULL, progress = interactive())
\method{predict}{posterity_fit}(object, ..., threads = NULL, progress = interactive())
continue_fit(fit, ..., threads = NULL, progress = interactive())
}
\arguments{
\item{simulate}{A function of \code{theta}, of \code{(theta, job)} or of \code{(theta, rng, job)} that returns one data set.
  \code{theta} is a named list. R's generator is seeded for each call, and \code{rng} is that seed.}
\item{prior}{For each parameter, a list such as \code{list(dist = "normal", mean = 0, sd = 1)}, or a number to hold it constant.}
\item{data}{A vector, a matrix, a data frame, or the path of a CSV or xlsx file.}
\item{\dots}{The options below, and any field of a job, such as \code{budget}, \code{seed}, \code{method} or \code{noise}.
  For \code{predict}, the fields of a prediction, such as \code{rows}, \code{covariates} or \code{set}.}
\item{rows, draws}{How many rows each simulation has, and how many simulations to run.}
\item{threads}{Simulations at once. By default, the cores available.}
\item{progress}{Whether to show a progress bar.}
\item{object, fit}{What \code{fit} returned.}
}
\section{Options}{\describe{
\item{\code{covariates}, \code{outputs}}{The columns that \code{simulate} reads from \code{job$covariates}, and those that
  it returns. Labels reach it as factors, and dates as days since the earliest.}
\item{\code{sizes}}{For each vector parameter, its length, or the covariate for whose labels it has an element.}
\item{\code{vectorised}}{If \code{TRUE}, each parameter comes as a vector, and \code{simulate} returns a row for each element.}
\item{\code{errors}}{\code{"raise"} stops at an error in \code{simulate}. \code{"skip"} counts it as a failed simulation.}
\item{\code{summaries}, \code{priorFrom}}{As in a job, or a function of the data and an earlier fit.}
\item{\code{manifest}}{More fields for the model's manifest.}
}}
\value{A \link{posterity_result}, which \code{saveRDS} keeps whole, but for global variables that \code{simulate} reads.}
\examples{
\dontrun{
y <- c(1.2, 0.4, 2.1, 1.7, 0.9)
fit(function(theta) rnorm(5, theta$mu), list(mu = list(dist = "normal", mean = 0, sd = 5)), y)
}
}
