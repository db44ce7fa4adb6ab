\name{serve}
\alias{serve}
\title{Run a Model for a Service}
\description{Answers Posterity's requests on standard input until it ends. Call it last in the script of a model's folder.}
\usage{
serve(simulate = NULL, summarize = NULL, log_likelihood = NULL, gradient = NULL,
      estimating_function = NULL)
}
\arguments{
\item{simulate}{A function of \code{(theta, job)}. An error marks one simulation as failed.}
\item{summarize}{A function of \code{(data, job)}.}
\item{log_likelihood, gradient}{Functions of \code{(theta, rows, module, job)}. Rows and modules count from 1.}
\item{estimating_function}{A function of \code{(theta, data, job)}.}
}
\value{Nothing.}
