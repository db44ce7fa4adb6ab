\name{posterity_result}
\alias{posterity_result}
\alias{bands}
\alias{report}
\title{Read a Result}
\description{
A result is a list. \code{verdict} is \code{"sound"}, \code{"caution"} or \code{"unreliable"}. \code{draws} is a data frame
with a column \code{weight}, which must not be dropped. \code{result} is the whole result as the service gives it.

\code{summary} gives a data frame, and \code{posterior::as_draws} gives draws of equal weight.
}
\usage{
bands(x, kind = c("predictions", "curves", "baseline", "differences"))
report(x, path = NULL)
}
\arguments{
\item{x}{A result. For \code{bands}, that of a prediction.}
\item{kind}{\code{"curves"} are the predictions before any declared noise. The last two need \code{baseline = TRUE}.}
\item{path}{Where to write the report, as HTML. Without it, the report opens in the viewer.}
}
\value{\code{bands} gives a data frame of covariates, means, sds and quantiles. \code{report} gives the file's path.}
