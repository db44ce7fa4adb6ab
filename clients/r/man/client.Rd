\name{client}
\alias{client}
\alias{check_access}
\alias{fit_remote}
\alias{submit_job}
\alias{job_status}
\alias{wait_for_job}
\alias{job_result}
\alias{cancel_job}
\alias{delete_job}
\alias{list_jobs}
\alias{upload_dataset}
\alias{list_datasets}
\alias{delete_dataset}
\alias{upload_model}
\alias{list_models}
\alias{get_model}
\alias{delete_model}
\alias{predict.posterity_remote}
\title{Use a Running Service}
\description{
\code{fit_remote} submits a job, waits for it and gives its result. An interrupt cancels it, and gives the result so far.
The other functions each make one kind of request. None sends an R function. They need the package \pkg{curl}.
}
\usage{
client(url = Sys.getenv("POSTERITY_URL", "http://127.0.0.1:8080"),
       key = NULL, retry_seconds = 60)
check_access(client)
fit_remote(client, ..., progress = interactive())
submit_job(client, ..., data = NULL, prior = NULL, idempotency_key = NULL)
job_status(client, id)
wait_for_job(client, id, timeout = Inf, progress = interactive())
job_result(client, id)
cancel_job(client, id)
delete_job(client, id)
list_jobs(client, state = NULL, label = NULL)
upload_dataset(client, data, ...)
list_datasets(client)
delete_dataset(client, id)
upload_model(client, manifest, source = NULL, wasm = NULL)
list_models(client)
get_model(client, name)
delete_model(client, name)
\method{predict}{posterity_remote}(object, ..., client = NULL, progress = interactive())
}
\arguments{
\item{url}{The service's address.}
\item{key}{The secret of an API key. By default, \env{POSTERITY_API_KEY}.}
\item{retry_seconds}{How long to try again while the service is away or busy. That never makes a second job.}
\item{client}{What \code{client} returned. A result does not hold the key, so give \code{predict} a client that does.}
\item{\dots}{The fields of a job or a prediction, or the options for reading a table.}
\item{data, prior}{As in \code{\link{fit}}.}
\item{idempotency_key}{A repeat of a submission with this text gives the same job.}
\item{id, name}{Of a job, a data set or a model.}
\item{timeout}{Seconds after which to stop waiting, with an error. The job goes on.}
\item{progress}{Whether to show a progress bar.}
\item{state, label}{List only such jobs.}
\item{manifest}{A model's manifest, with its \code{name}.}
\item{source, wasm}{AssemblyScript as text, or WebAssembly as a raw vector. The service runs it in a sandbox.}
\item{object}{What \code{fit_remote} or \code{job_result} returned.}
}
\value{\code{fit_remote}, \code{job_result} and \code{predict} give a \link{posterity_result}, and the others the service's reply.}
