# A client of a running service. It sends jobs and data, and never an R function.
TRANSIENT <- c(429, 502, 503, 504)
# Well above the longest that a request asks the service to wait.
TIMEOUT_SECONDS <- 120
ROUTES <- c(result.json = "result", draws.csv = "draws?format=csv", arviz.json = "draws?format=arviz", report.html = "report")

client <- function(url = Sys.getenv("POSTERITY_URL", "http://127.0.0.1:8080"), key = NULL, retry_seconds = 60) {
  need("curl")
  if (!grepl("^https?://", url)) refuse("url", "Start it with http:// or https://.")
  structure(list(url = sub("/+$", "", url), key = key, retry_seconds = retry_seconds), class = "posterity_client")
}

print.posterity_client <- function(x, ...) {
  cat("A client of ", x$url, "\n", sep = "")
  invisible(x)
}

path_of <- function(kind, name, ...) paste0("/v1/", kind, "/", curl::curl_escape(name), ...)

query_of <- function(fields) {
  fields <- unlist(fields)
  if (length(fields) > 0) paste0("?", paste0(names(fields), "=", curl::curl_escape(as.character(fields)), collapse = "&"))
}

# Every request is safe to repeat: a submission has a key, and an upload is named by its content.
send <- function(client, method, path, body = NULL, headers = NULL, type = "application/json") {
  key <- trimws(client$key %||% Sys.getenv("POSTERITY_API_KEY"))
  headers <- c(headers, if (nzchar(key)) c(Authorization = paste("Bearer", key)), if (!is.null(body)) c("Content-Type" = type))
  left <- client$retry_seconds
  pause <- 0.1
  repeat {
    handle <- curl::new_handle(customrequest = method, followlocation = FALSE, low_speed_time = TIMEOUT_SECONDS, low_speed_limit = 1)
    if (!is.null(body)) curl::handle_setopt(handle, postfieldsize = length(body), postfields = body)
    curl::handle_setheaders(handle, .list = as.list(headers))
    reply <- tryCatch(curl::curl_fetch_memory(paste0(client$url, path), handle), error = identity)
    # curl turns an interrupt into an error.
    if (inherits(reply, "error") && grepl("aborted by an application callback", conditionMessage(reply))) {
      stop(structure(list(message = "Interrupted.", call = NULL), class = c("interrupt", "condition")))
    }
    status <- reply$status_code
    if (isTRUE(status < 300)) return(reply$content)
    asked <- if (!is.null(status)) suppressWarnings(as.numeric(curl::parse_headers_list(reply$headers)[["retry-after"]]))
    # The clock spreads the retries, so that they do not move the user's random numbers.
    wait <- max(asked, pause * (0.5 + (1000 * as.numeric(Sys.time())) %% 1), na.rm = TRUE)
    left <- left - wait
    if (left < 0 || isFALSE((status %||% 503) %in% TRANSIENT)) refusal(client, reply)
    Sys.sleep(wait)
    pause <- min(5, 2 * pause)
  }
}

refusal <- function(client, reply) {
  status <- reply$status_code
  problem <- tryCatch(as.list(from_json(reply$content)), error = function(error) NULL)
  text <- if (is.null(status)) {
    sprintf("Cannot reach %s (%s). Check the address, and that it is running.", client$url, conditionMessage(reply))
  } else {
    problem$detail %||% sprintf("The service answered %d.", status)
  }
  if (isTRUE(status == 401)) text <- paste(text, "Give client() a key, or set POSTERITY_API_KEY.")
  abort(text, "posterity_service_error", status = status, problem = problem)
}

ask <- function(...) from_json(send(...))

submit <- function(client, path, body, key = NULL) {
  key <- key %||% paste(basename(tempdir()), basename(tempfile("")), format(Sys.time(), "%s%OS6"), sep = "-")
  ask(client, "POST", path, to_json(body), c("Idempotency-Key" = key))
}

finish <- function(client, id, progress) {
  tryCatch(wait_for_job(client, id, progress = progress), interrupt = function(interrupt) {
    cancel_job(client, id)
    wait_for_job(client, id, progress = FALSE)
  })
  job_result(client, id)
}

submit_job <- function(client, ..., data = NULL, prior = NULL, idempotency_key = NULL) {
  job <- plain(list(..., prior = if (!is.null(prior)) plain_priors(prior)))
  if (is_path(data)) job$dataset <- upload_dataset(client, data)$id else if (!is.null(data)) job$data <- plain_data(data)
  submit(client, "/v1/jobs", job, idempotency_key)
}

fit_remote <- function(client, ..., progress = interactive()) {
  id <- submit_job(client, ...)$id
  finish(client, id, progress)
}

predict.posterity_remote <- function(object, ..., client = NULL, progress = interactive()) {
  client <- client %||% object$client
  id <- submit(client, path_of("jobs", object$id, "/predictions"), plain(list(...)))$id
  finish(client, id, progress)
}

wait_for_job <- function(client, id, timeout = Inf, progress = interactive()) {
  started <- Sys.time()
  bar <- progress_bar(progress)
  on.exit(bar$clear())
  repeat {
    status <- ask(client, "GET", path_of("jobs", id), headers = c(Prefer = "wait=1"))
    if (!is.null(status$finishedAt)) return(status)
    bar$show(status$progress)
    if (difftime(Sys.time(), started, units = "secs") > timeout) {
      abort(paste0("Job ", id, " is still ", status$state, ". ", status$notice), "posterity_timeout")
    }
  }
}

job_result <- function(client, id) {
  files <- lapply(ROUTES, function(route) send(client, "GET", path_of("jobs", id, "/", route)))
  # A result may be saved and shared, so it does not hold the key.
  client$key <- NULL
  new_result(files, "posterity_remote", id = id, client = client)
}

list_jobs <- function(client, state = NULL, label = NULL) {
  jobs <- list()
  cursor <- NULL
  repeat {
    page <- ask(client, "GET", paste0("/v1/jobs", query_of(list(state = state, label = label, cursor = cursor))))
    jobs <- c(jobs, page$jobs)
    cursor <- page$nextCursor
    if (is.null(cursor)) return(jobs)
  }
}

upload_dataset <- function(client, data, ...) {
  body <- if (is_path(data)) read_bytes(data) else to_json(plain_data(data))
  ask(client, "POST", paste0("/v1/datasets", query_of(list(...))), body, type = "application/octet-stream")
}

upload_model <- function(client, manifest, source = NULL, wasm = NULL) {
  if (!is.null(source)) manifest$source <- if (is.character(source)) paste(source, collapse = "\n") else source
  if (!is.null(wasm)) manifest$wasm <- gsub("\n", "", jsonlite::base64_enc(wasm), fixed = TRUE)
  ask(client, "POST", "/v1/models", to_json(plain(manifest)))
}

job_status <- function(client, id) ask(client, "GET", path_of("jobs", id))
cancel_job <- function(client, id) ask(client, "POST", path_of("jobs", id, "/cancel"), to_json(list()))
delete_job <- function(client, id) invisible(send(client, "DELETE", path_of("jobs", id)))
list_datasets <- function(client) ask(client, "GET", "/v1/datasets")$datasets
delete_dataset <- function(client, id) invisible(send(client, "DELETE", path_of("datasets", id)))
list_models <- function(client) ask(client, "GET", "/v1/models")$models
get_model <- function(client, name) ask(client, "GET", path_of("models", name))
delete_model <- function(client, name) invisible(send(client, "DELETE", path_of("models", name)))
check_access <- function(client) ask(client, "GET", "/v1/access")
