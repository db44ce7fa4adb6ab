# A finished job: its summary, draws and report.

new_result <- function(files, class = NULL, ...) {
  result <- from_json(files[["result.json"]])
  draws <- utils::read.csv(text = as_text(files[["draws.csv"]]), check.names = FALSE, colClasses = "numeric")
  for (own in result$warnings) if (own$severity != "note") warn(own$code, own$severity, own$message)
  fields <- list(result = result, draws = draws, verdict = result$verdict, files = files, ...)
  structure(fields, class = c(class, "posterity_result"))
}

as.data.frame.posterity_result <- function(x, ...) x$draws

summary.posterity_result <- function(object, ...) {
  do.call(rbind, lapply(c(object$result$parameters, object$result$derived), function(own) {
    data.frame(own[c("mean", "sd")], own$quantiles, ess = own$ess, row.names = own$name, check.names = FALSE)
  }))
}

print.posterity_result <- function(x, ...) {
  result <- x$result
  cat(sprintf(
    "%s: %s after %s simulations (seed %s)\n\n", result$method, result$stopReason,
    with_commas(result$simulations$total), format(result$seed, scientific = FALSE)
  ))
  table <- summary(x)
  if (!is.null(table)) {
    # To the second digit of the sd.
    decimals <- pmax(0, 1 - floor(log10(table$sd)))
    shown <- lapply(table[c("mean", "sd", "0.025", "0.5", "0.975")], function(value) {
      ifelse(decimals <= 8, sprintf("%.*f", as.integer(pmin(decimals, 8)), as.double(value)), sprintf("%.6g", as.double(value)))
    })
    names(shown) <- c("mean", "sd", "2.5%", "median", "97.5%")
    print(data.frame(shown, ess = with_commas(table$ess), row.names = rownames(table), check.names = FALSE))
  }
  cat("\n", if (!is.null(result$predictions)) "Predictions are in bands().\n", "Verdict: ", x$verdict, "\n", sep = "")
  for (own in result$warnings) cat(sprintf("- %s: %s [%s]\n", own$severity, own$message, own$code))
  invisible(x)
}

bands <- function(x, kind = c("predictions", "curves", "baseline", "differences")) {
  kind <- match.arg(kind)
  outputs <- x$result[[kind]] %||% abort(paste0("This result has no ", kind, ". Take the bands of what predict() returns."))
  groups <- from_json(x$files[["arviz.json"]])
  covariates <- groups[["predictions_constant_data"]] %||% groups[["constant_data"]]
  for (name in intersect(names(x$result[["data"]]$covariates), names(covariates))) {
    coding <- x$result[["data"]]$covariates[[name]]
    values <- covariates[[name]]
    covariates[[name]] <- if (is.null(coding$origin)) factor(coding$levels[values + 1], coding$levels)
    else dates_after(coding$origin, values)
  }
  do.call(rbind, lapply(names(outputs), function(name) {
    own <- outputs[[name]]
    data.frame(c(list(output = name), covariates, own[c("mean", "sd")], own$quantiles), check.names = FALSE)
  }))
}

dates_after <- function(origin, days) {
  if (!grepl(":", origin) && all(days == round(days))) return(as.Date(origin) + days)
  as.POSIXct(origin, "UTC", tryFormats = c("%Y-%m-%dT%H:%M:%OS", "%Y-%m-%dT%H:%M", "%Y-%m-%d", "%H:%M:%OS", "%H:%M")) +
    86400 * days
}

report <- function(x, path = NULL) {
  file <- path %||% tempfile("report-", fileext = ".html")
  writeBin(x$files[["report.html"]], file)
  if (is.null(path) && interactive()) getOption("viewer", utils::browseURL)(file)
  invisible(file)
}

# The command has resampled weighted draws, and put those of chains in order.
as_draws.posterity_result <- function(x, ...) {
  groups <- from_json(x$files[["arviz.json"]])
  chains <- groups[["posterior"]] %||% groups[["prior"]]
  size <- c(length(chains[[1]][[1]]), length(chains[[1]]), length(chains))
  posterior::as_draws_array(array(unlist(chains), size, list(NULL, NULL, names(chains))))
}

# In a frame, so that the report's styles and the notebook's stay apart.
repr_html.posterity_result <- function(obj, ...) {
  page <- gsub('"', "&quot;", gsub("&", "&amp;", as_text(obj$files[["report.html"]]), fixed = TRUE), fixed = TRUE)
  paste0('<iframe sandbox title="Report" srcdoc="', page, '" style="width:100%;height:45em;border:0"></iframe>')
}
