# The user's function as it runs in a forked process.

# A function of (first, job) that passes `f` the arguments that it needs, and optional ones only by our names.
taking <- function(f, offered) {
  given <- formals(args(f))
  is_needed <- vapply(given, function(default) is.symbol(default) && !nzchar(default), TRUE) & names(given) != "..."
  count <- max(1, sum(is_needed))
  if (count > length(offered)) {
    refuse("simulate", "It takes ", count, " arguments. Let it take (", toString(offered), "), or fewer.")
  }
  values <- list(quote(first), rng = quote(job$seed), job = quote(job))
  needed <- switch(count, 1, if (names(given)[2] == "rng") 1:2 else c(1, 3), 1:3)
  optional <- setdiff(intersect(names(given)[!is_needed], offered[-1]), names(values)[needed])
  caller <- function(first, job) NULL
  body(caller) <- as.call(c(quote(f), unname(values[needed]), values[optional]))
  caller
}

responder_for <- function(simulator) {
  simulate <- taking(simulator$simulate, c("theta", "rng", "job"))
  .responder(
    function(theta, job) {
      simulate(theta, job) %||% stop("simulate returned NULL. Return the simulated data, or NA for a failure.")
    },
    if (!is.null(simulator$summarize)) taking(simulator$summarize, c("data", "job")),
    set_up = function(job) {
      # A factor indexes a vector from 1, where the codes from 0 would silently drop the first group.
      for (name in names(job$levels)) {
        job$covariates[[name]] <- factor(job$levels[[name]][job$covariates[[name]] + 1], job$levels[[name]])
      }
      job$covariates <- lapply(job$covariates, function(x) if (is.factor(x)) x else as.double(x))
      job
    }
  )
}

publish <- function(value, path) {
  draft <- paste0(path, Sys.getpid())
  saveRDS(value, draft)
  file.rename(draft, path)
}

repeats <- function(simulator, probe) {
  respond <- responder_for(simulator)
  tryCatch(
    {
      respond(probe$setup)
      identical(respond(probe$request), probe$reply)
    },
    error = function(error) FALSE
  )
}

# The error with the calls that led to it, from the user's function down.
traced <- function(error, calls, request) {
  texts <- vapply(calls, function(call) deparse(call, nlines = 1), "")
  first <- max(0, grep("^f\\(first", texts))
  texts <- if (first > 0) c("your function", texts[-seq_len(first)]) else character()
  texts <- texts[cumsum(grepl("^(\\.handleSimpleError|\\(function \\(error\\))", texts)) == 0]
  theta <- if (is.null(request$count)) unlist(request$theta)
  errorCondition(
    paste(c(
      conditionMessage(error),
      if (length(theta) > 0) paste("At", toString(paste(names(theta), "=", theta))),
      if (length(texts) > 0) c("Calls:", paste0("  ", seq_along(texts), ": ", texts)),
      'To count such simulations as failed and go on, give errors = "skip".'
    ), collapse = "\n"),
    calls = texts, theta = request$theta,
    class = c(setdiff(class(error), c("error", "condition")), "posterity_simulator_error")
  )
}

# The first process records one simulation of a fit, or repeats that of an earlier run to see it unchanged.
answer <- function(simulator, requests, replies, folder, is_first) {
  probe <- file.path(folder, "probe.rds")
  is_recording <- is_first && !file.exists(probe)
  if (is_first && !is_recording && !repeats(simulator, readRDS(probe))) file.create(file.path(folder, "changed"))
  respond <- responder_for(simulator)
  setup <- NULL
  trace <- function(error) {
    if (simulator$errors == "raise") publish(traced(error, sys.calls(), request), file.path(folder, "error.rds"))
  }
  while (length(line <- readLines(requests, n = 1, encoding = "UTF-8", warn = FALSE)) > 0) {
    request <- .parse_request(line)
    reply <- tryCatch(withCallingHandlers(respond(request), error = trace), error = identity)
    if (inherits(reply, "error")) {
      # A stack overflow leaves no room for a calling handler.
      if (simulator$errors == "raise") return(file.exists(file.path(folder, "error.rds")) || trace(reply))
      reply <- .failure(reply)
    } else if (identical(request$call, "setup")) {
      setup <- request
    } else if (is_recording && is.null(request$call)) {
      is_recording <- FALSE
      publish(list(setup = setup, request = request, reply = reply), probe)
    }
    writeLines(reply, replies, sep = "", useBytes = TRUE)
    flush(replies)
  }
}
