# Fitting a function on this machine. A fit holds its files as raw vectors, so saveRDS keeps it whole. That is a stored
# format. Its inputs are job.json, perhaps a file of data, and in prior/ the run that is its prior. run/ is the folder
# of `run --save`.
OUTPUT_FLAGS <- c("draws.csv" = "--draws", "report.html" = "--report", "arviz.json" = "--arviz")
OUTPUTS <- c("result.json", names(OUTPUT_FLAGS))

# Runs the command on `files` in a temporary folder, and gives the files that it made.
execute <- function(files, simulator, verb, subject, threads, progress) {
  responder_for(simulator)
  folder <- tempfile("posterity-", tempdir(check = TRUE))
  on.exit(unlink(folder, recursive = TRUE))
  manifest <- c(simulator$manifest, list(command = RELAY, setup = TRUE))
  files[[file.path("models", MODEL_NAME, "model.json")]] <- to_json(manifest)
  for (name in names(files)) {
    dir.create(dirname(file.path(folder, name)), showWarnings = FALSE, recursive = TRUE)
    writeBin(files[[name]], file.path(folder, name))
  }
  paths <- c(
    "--models" = "models", stats::setNames(names(OUTPUT_FLAGS), OUTPUT_FLAGS),
    if (verb == "run") c("--save" = "run") else c("--request" = "request.json"),
    if ("data" %in% names(files) && subject == "job.json") c("--data" = "data")
  )
  words <- c(
    verb, file.path(folder, subject), paste0(names(paths), "=", file.path(folder, paths)),
    if (!is.null(threads)) paste0("--threads=", threads)
  )
  notes <- run_command(words, folder, simulator, progress)
  for (note in notes[startsWith(notes, file.path(folder, "data: "))]) message(substring(note, nchar(folder) + 2))
  if (file.exists(file.path(folder, "changed"))) {
    warn("model-differs", "grave", paste(
      "simulate no longer gives what it gave in the fit, for the same parameters and seed.",
      "If it or a variable that it reads has changed, fit again."
    ))
  }
  made <- c(OUTPUTS, "probe.rds", if (verb == "run") file.path("run", list.files(file.path(folder, "run"))))
  sapply(made[file.exists(file.path(folder, made))], function(name) read_bytes(file.path(folder, name)), simplify = FALSE)
}

run_of <- function(fit, folder) {
  files <- fit$files[startsWith(names(fit$files), "run/")]
  stats::setNames(files, sub("^run", folder, names(files)))
}

run_fit <- function(job, inputs, simulator, threads, progress, earlier = NULL) {
  inputs[["job.json"]] <- to_json(job)
  files <- utils::modifyList(inputs, execute(c(inputs, earlier), simulator, "run", "job.json", threads, progress))
  new_result(files, "posterity_fit", job = job, simulator = simulator)
}

prepare <- function(simulate, prior, data, covariates = NULL, outputs = NULL, sizes = NULL, vectorised = FALSE,
                    errors = "raise", manifest = list(), ..., vectorized = vectorised) {
  if (!is.function(simulate)) refuse("simulate", "Give a function. For a model by name, use fit_remote().")
  job <- list(...)
  if (sum(nzchar(names(job))) < length(job)) refuse("job", "Name each field, as in seed = 1.")
  summarize <- if (is.function(job[["summaries"]])) job[["summaries"]]
  if (!is.null(summarize)) job[["summaries"]] <- NULL
  files <- list()
  if (inherits(job[["priorFrom"]], "posterity_fit")) {
    files <- run_of(job[["priorFrom"]], "prior")
    job[["priorFrom"]] <- "prior"
  }
  priors <- plain_priors(prior)
  job <- plain(c(job, list(model = MODEL_NAME, prior = if (length(unlist(priors)) > 0) priors)))
  if (is_path(data)) files[["data"]] <- read_bytes(data) else if (!is.null(data)) job[["data"]] <- plain_data(data)
  model <- manifest_of(job, priors, covariates, outputs, sizes, vectorized)
  if (!is.null(summarize)) model$capabilities <- c("simulate", "summarize")
  simulator <- list(
    simulate = simulate, summarize = summarize, errors = match.arg(errors, c("raise", "skip")),
    manifest = plain(utils::modifyList(model, manifest))
  )
  list(job = job, files = files, simulator = simulator)
}

fit <- function(simulate, prior, data = NULL, ..., threads = NULL, progress = interactive()) {
  prepared <- prepare(simulate, prior, data, ...)
  run_fit(prepared$job, prepared$files, prepared$simulator, threads, progress)
}

predict_prior <- function(simulate, prior, data = NULL, ..., rows = NULL, draws = NULL, threads = NULL,
                          progress = interactive()) {
  prepared <- prepare(simulate, prior, data, ...)
  request <- plain(list(rows = rows, draws = draws, seed = prepared$job[["seed"]]))
  files <- c(prepared$files, list(job.json = to_json(prepared$job), request.json = to_json(request)))
  new_result(execute(files, prepared$simulator, "predict", "job.json", threads, progress))
}

predict.posterity_fit <- function(object, ..., threads = NULL, progress = interactive()) {
  request <- list(...)
  files <- c(object$files[!names(object$files) %in% OUTPUTS], list(request.json = to_json(plain(request))))
  subject <- if (identical(request[["from"]], "prior")) "job.json" else "run"
  new_result(execute(files, object$simulator, "predict", subject, threads, progress))
}

continue_fit <- function(fit, ..., threads = NULL, progress = interactive()) {
  job <- fit$job
  changes <- plain(list(...))
  job[names(changes)] <- changes
  method <- job[["method"]] %||% "auto"
  job$method <- utils::modifyList(if (is.list(method)) method else list(name = method), list(continue = "earlier"))
  inputs <- fit$files[!names(fit$files) %in% OUTPUTS & !startsWith(names(fit$files), "run/")]
  run_fit(job, inputs, fit$simulator, threads, progress, run_of(fit, "earlier"))
}
