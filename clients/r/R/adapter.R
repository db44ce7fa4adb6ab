# Speaks Posterity's line protocol for a model written as R functions. It needs the package jsonlite.

# Only a model's program has this variable. What it prints before it calls serve must not be taken for a reply.
.divert_output <- function() {
  if (nzchar(Sys.getenv("POSTERITY_PROGRAM"))) sink(stderr())
  Sys.unsetenv("POSTERITY_PROGRAM")
}
.divert_output()

# JSON would drop the names of a vector and those of a matrix's rows and columns.
.with_labels <- function(value) {
  if (is.data.frame(value)) {
    if (is.character(attr(value, "row.names")) && all(vapply(value, is.numeric, TRUE))) value <- as.matrix(value)
    else return(value)
  }
  if (is.list(value)) return(if (is.null(dim(value))) lapply(value, .with_labels) else value)
  if (is.matrix(value)) {
    labels <- list("@names" = rownames(value), "@columns" = colnames(value))
    value <- matrix(as.vector(value), nrow(value))
  } else {
    labels <- list("@names" = names(value))
    if (length(dim(value)) < 2) value <- as.vector(value)
  }
  if (is.null(unlist(labels))) value else c(list("@values" = value), labels)
}

# Data of several columns come as a matrix, which gets their names.
.with_columns <- function(data, job) {
  if (is.matrix(data) && ncol(data) == length(job$columns)) colnames(data) <- job$columns
  data
}

# Numbers go as their bytes, row by row. Writing their digits would take longer than most simulations do.
.as_json <- function(value) {
  labels <- names(value)
  if (typeof(value) %in% c("double", "integer", "logical") && !is.object(value) && length(value) > 0) {
    shape <- if (is.null(dim(value))) length(value) else dim(value)
    bytes <- writeBin(as.double(if (length(shape) > 1) aperm(value) else value), raw(), endian = "little")
    text <- gsub("\n", "", jsonlite::base64_enc(bytes), fixed = TRUE, useBytes = TRUE)
    return(c('{"@shape":[', paste(shape, collapse = ","), '],"@doubles":"', text, '"}'))
  }
  is_plain <- !anyDuplicated(labels) && all(grepl("^[[:alnum:]_.@ ]+$", labels))
  if (!is.list(value) || !is.null(attr(value, "dim")) || length(value) == 0 || !is_plain) {
    return(jsonlite::toJSON(value, digits = I(17), na = "string", null = "null", dataframe = "columns"))
  }
  entries <- lapply(seq_along(value), function(i) {
    c(if (i > 1) ",", if (!is.null(labels)) c('"', labels[[i]], '":'), .as_json(.subset2(value, i)))
  })
  if (is.null(labels)) c("[", unlist(entries), "]") else c("{", unlist(entries), "}")
}

# jsonlite's own simplification is slow, and most requests hold only a few numbers.
.parse_request <- function(line) {
  if (!startsWith(line, '{"theta"') || !grepl('"config":{}', line, fixed = TRUE)) {
    return(jsonlite::parse_json(line, simplifyVector = TRUE))
  }
  request <- jsonlite::parse_json(line)
  request$theta <- lapply(request$theta, function(x) {
    if (is.list(x) && length(x) > 0 && is.list(x[[1]])) matrix(unlist(x), length(x), byrow = TRUE) else unlist(x)
  })
  request
}

# A function from a request to the pieces of its reply's line. It lets the model's errors through.
.responder <- function(simulate, summarize = NULL, log_likelihood = NULL, gradient = NULL, estimating_function = NULL,
                       set_up = identity) {
  job <- list()
  perform <- function(request) {
    switch(if (is.null(request$call)) "simulate" else request$call,
      simulate = {
        set.seed(request$seed)
        job$config <- request$config
        job$count <- request$count
        job$seed <- request$seed
        simulate(request$theta, job)
      },
      setup = {
        request$observed <- .with_columns(request$observed, request)
        job <<- set_up(request)
        0
      },
      summarize = summarize(.with_columns(request$data, job), job),
      logLikelihood = log_likelihood(request$theta, request$rows + 1, request$module + 1, job),
      gradient = gradient(request$theta, request$rows + 1, request$module + 1, job),
      estimatingFunction = estimating_function(request$theta, .with_columns(request$data, job), job)
    )
  }
  function(request) {
    output <- perform(request)
    c('{"data":', .as_json(.with_labels(output)), "}\n")
  }
}

# The reply that marks a simulation as failed.
.failure <- function(error) c(jsonlite::toJSON(list(error = conditionMessage(error)), auto_unbox = TRUE), "\n")

# Answers requests until the input ends. An error marks one simulation as failed.
# Rows and modules are counted from 1 here. Output is matched to the data by its names, where it has them.
serve <- function(simulate = NULL, summarize = NULL, log_likelihood = NULL, gradient = NULL, estimating_function = NULL) {
  respond <- .responder(simulate, summarize, log_likelihood, gradient, estimating_function)
  input <- file("stdin", open = "r")
  on.exit(close(input))
  if (sink.number() == 0) sink(stderr())
  while (length(line <- readLines(input, n = 1, encoding = "UTF-8")) > 0) {
    request <- .parse_request(line)
    reply <- tryCatch(respond(request), error = .failure)
    while (sink.number() > 0) sink()
    writeLines(reply, sep = "", useBytes = TRUE)
    flush(stdout())
    sink(stderr())
  }
}
