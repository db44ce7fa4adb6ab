# The manifest that a function's priors and data imply.
MODEL_NAME <- "function"
# Large enough to hide the cost of a call, and small enough that a round of a thousand spreads over the cores.
BATCH <- 128
# The longest that a manifest allows. The user is at hand to interrupt a function that hangs.
NO_TIMEOUT <- 86400

parameter_of <- function(name, prior, size) {
  field <- c("multivariate-normal" = "mean", dirichlet = "alpha", constant = "value")[prior[["dist"]] %||% ""]
  if (is.null(size) && !is.na(field) && length(prior[[field]]) > 1) size <- length(prior[[field]])
  if (is.character(size) && !size %in% c("rows", "columns")) size <- list(levels = size)
  list(name = name, size = size)
}

# All complete columns beside the outputs; or, if those are not known, the columns that could not be simulated.
covariates_in <- function(job, outputs) {
  data <- job[["data"]]
  if (!is.list(data) || !is.null(job[["columns"]])) return(NULL)
  Filter(function(name) {
    grepl("^[A-Za-z_][A-Za-z0-9_]*$", name) && (!anyNA(data[[name]]) || identical(job[["missing"]], "drop")) &&
      (if (is.null(outputs)) is.character(data[[name]]) else !name %in% outputs)
  }, names(data))
}

manifest_of <- function(job, priors, covariates, outputs, sizes, vectorised) {
  sizes <- as.list(sizes)
  for (name in setdiff(names(sizes), names(priors))) {
    refuse(paste0("sizes.", name), "There is no such parameter. Give it a prior.")
  }
  parameters <- lapply(names(priors), function(name) parameter_of(name, priors[[name]], sizes[[name]]))
  groups <- unlist(lapply(parameters, function(own) if (is.list(own$size)) own$size$levels))
  outputs <- outputs %||% names(job[["noise"]])
  list(
    parameters = parameters,
    covariates = union(covariates %||% covariates_in(job, outputs), groups),
    output = if (!is.null(outputs)) list(columns = outputs),
    batchSize = if (isTRUE(vectorised)) BATCH else if (!isFALSE(vectorised)) vectorised,
    timeoutSeconds = NO_TIMEOUT
  )
}
