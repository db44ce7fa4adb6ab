# R reads this first where a model's posterity.R is an unchanged copy of an older one. The user's own profile still runs,
# and source("posterity.R") then reads the present adapter in its place.
local({
  own <- Filter(file.exists, c(".Rprofile", path.expand("~/.Rprofile")))
  if (length(own) > 0) base::source(own[[1]])
  old <- normalizePath("posterity.R")
  present <- Sys.getenv("POSTERITY_ADAPTER")
  Sys.unsetenv("R_PROFILE_USER")
  redirect <- function(file, ...) {
    call <- match.call()
    call[[1]] <- base::source
    if (!missing(file)) {
      is_old <- is.character(file) && identical(normalizePath(file, mustWork = FALSE), old)
      call$file <- if (is_old) present else file
    }
    eval(call, parent.frame())
  }
  assign("source", redirect, envir = globalenv())
})
