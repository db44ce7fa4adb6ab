.onLoad <- function(libname, pkgname) .divert_output()

`%||%` <- function(value, fallback) if (is.null(value)) fallback else value

abort <- function(message, class = NULL, ...) {
  stop(errorCondition(message, ..., class = c(class, "posterity_error")))
}

refuse <- function(field, ...) abort(paste0(field, ": ", ...), "posterity_invalid")

warn <- function(code, severity, message) {
  warning(warningCondition(paste0(message, " [", code, "]"), code = code, severity = severity, class = "posterity_warning"))
}

need <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(sprintf('This needs the package %s. Run install.packages("%s").', package, package))
  }
}

# A progress bar on one line of standard error.
progress_bar <- function(is_shown) {
  width <- 0
  list(
    show = function(progress) {
      text <- sprintf(
        "[%-20s] %.0f%%, %s simulations%s", strrep("#", round(20 * progress$fraction)), 100 * progress$fraction,
        with_commas(progress$simulations),
        if (is.null(progress$secondsLeft)) "" else sprintf(", %.0f s left", progress$secondsLeft)
      )
      if (is_shown) {
        cat("\r", formatC(text, width = -width), sep = "", file = stderr())
        width <<- nchar(text)
      }
    },
    clear = function() {
      if (width > 0) cat("\r", strrep(" ", width), "\r", sep = "", file = stderr())
      width <<- 0
    }
  )
}

with_commas <- function(count) formatC(count, format = "f", digits = 0, big.mark = ",")
