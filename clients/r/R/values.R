# R's values as those of a job. R has no scalars, so a field that is always a list is known by its name.
LIST_FIELDS <- c(
  "constraints", "summaries", "labels", "observedSummaries", "probs", "lags", "orders", "values", "columns",
  "covariates", "parameters", "capabilities", "summaryNames", "choices"
)
# In these the names are the user's own, and say nothing of the entries.
NAMED_BY_USER <- c("derived", "set", "config", "covariates", "columns", "prior", "noise")

plain <- function(value, field = "", name = "") {
  if (is.function(value)) refuse(field, "A function cannot be part of a job. Only fit() runs one, on this machine.")
  if (inherits(value, "json") || is.null(value)) return(value)
  if (inherits(value, "difftime")) refuse(field, "It holds durations. Give them as numbers, in your model's unit.")
  if (inherits(value, "POSIXt")) value <- format(value, "%Y-%m-%dT%H:%M:%OS3")
  if (inherits(value, c("Date", "factor"))) value <- as.character(value)
  if (is.numeric(value) && any(is.infinite(value))) refuse(field, "It holds an infinity. Give a finite number, or NA.")
  if (is.matrix(value)) return(matrix(as.vector(value), nrow(value)))
  if (is.atomic(value) && (is.null(names(value)) || !name %in% NAMED_BY_USER)) {
    return(if (name %in% LIST_FIELDS || inherits(value, "AsIs")) I(as.vector(value)) else as.vector(value))
  }
  value <- as.list(value)
  keys <- names(value)
  if (is.null(keys)) return(lapply(value, plain, field))
  inner <- if (name %in% NAMED_BY_USER) "" else keys
  Filter(Negate(is.null), Map(plain, value, sub("^\\.", "", paste0(field, ".", keys)), inner))
}

# Named columns, a matrix of rows, or a vector.
plain_data <- function(data) {
  if (is.matrix(data) && !is.null(colnames(data))) data <- as.data.frame(data, optional = TRUE)
  column <- function(cells, field) I(plain(if (is.logical(cells)) cells + 0 else cells, field))
  if (!is.list(data)) return(column(data, "data"))
  if (is.null(names(data))) return(lapply(data, column, "data"))
  if (anyDuplicated(names(data))) refuse("data", "Two columns share a name. Rename one.")
  Map(column, as.list(data), paste0("data.", names(data)))
}

plain_priors <- function(prior) {
  if (is.numeric(prior) || is.null(names(prior)) || !all(nzchar(names(prior)))) {
    refuse("prior", 'Give a named list, such as list(mu = list(dist = "normal", mean = 0, sd = 1)).')
  }
  lapply(prior, function(own) if (is.numeric(own)) list(dist = "constant", value = own) else own)
}

is_path <- function(data) is.character(data) && length(data) == 1

read_bytes <- function(path) {
  if (!utils::file_test("-f", path)) abort(paste0("There is no file ", path, "."))
  readBin(path, "raw", file.size(path))
}

as_text <- function(bytes) `Encoding<-`(rawToChar(bytes), "UTF-8")

to_json <- function(value) {
  if (length(value) == 0) return(charToRaw("{}"))
  charToRaw(enc2utf8(jsonlite::toJSON(value, auto_unbox = TRUE, digits = I(17), na = "null", null = "null")))
}

# Lists of numbers become vectors, and all else stays as the service gave it.
from_json <- function(bytes) {
  jsonlite::parse_json(as_text(bytes), simplifyVector = TRUE, simplifyDataFrame = FALSE, simplifyMatrix = FALSE)
}
