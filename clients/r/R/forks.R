# Forks of this process, one for each that the command asks for. A fork has every closure, package and global.
#
# The command starts RELAY as the model's program. That makes two named pipes, and joins them to its input and output.
# A fork answers on their other ends, and lives as long as its relay.
RELAY <- c(
  "/bin/sh", "-c",
  "cd ../../pipes && mkfifo $$.in $$.out && : >$$.ready || exit; exec 3<&0; cat <&3 >$$.in & exec cat $$.out"
)

is_alive <- function(pid) tools::pskill(pid, 0L)

serve_fork <- function(simulator, folder, pipe, is_first, foreign) {
  # While a fork holds the command's input open, the command cannot see this session end.
  try(suppressWarnings(close(foreign)), silent = TRUE)
  log <- file(file.path(folder, "printed.log"), "a")
  sink(log)
  sink(log, type = "message")
  requests <- file(paste0(pipe, ".in"), "r", raw = TRUE)
  replies <- file(paste0(pipe, ".out"), "w", raw = TRUE)
  # The handlers of the session, or of a notebook, must not run here.
  relay <- function(restart) {
    function(condition) {
      cat(sub("\n?$", "\n", conditionMessage(condition)), file = log)
      tryInvokeRestart(restart)
    }
  }
  try(silent = TRUE, withCallingHandlers(
    suspendInterrupts(answer(simulator, requests, replies, folder, is_first)),
    warning = relay("muffleWarning"), message = relay("muffleMessage")
  ))
  flush(log)
  file.create(paste0(pipe, ".done"))
}

forks_of <- function(simulator, folder, foreign) {
  pipes <- file.path(folder, "pipes")
  relays <- integer()
  count <- 0
  end <- function(pid) {
    tools::pskill(as.integer(pid), tools::SIGKILL)
    relays <<- relays[names(relays) != pid]
  }
  list(
    # Starts and ends forks, and raises a simulator's error.
    tend = function(is_stopping) {
      error <- file.path(folder, "error.rds")
      if (file.exists(error) && !is_stopping) stop(readRDS(error))
      for (pid in names(relays)) {
        has_crashed <- !is_alive(as.integer(pid)) && !file.exists(file.path(pipes, paste0(relays[[pid]], ".done")))
        if (has_crashed || !is_alive(relays[[pid]])) end(pid)
        if (has_crashed && simulator$errors == "raise" && !is_stopping) {
          abort('The simulator crashed or quit R. To count that as a failed simulation, give errors = "skip".')
        }
      }
      for (ready in list.files(pipes, "\\.ready$", full.names = TRUE)) {
        unlink(ready)
        pipe <- tools::file_path_sans_ext(ready)
        fork <- parallel::mcparallel(
          serve_fork(simulator, folder, pipe, count == 0, foreign),
          mc.set.seed = FALSE, detached = TRUE
        )
        relays[[as.character(fork$pid)]] <<- as.integer(basename(pipe))
        count <<- count + 1
      }
    },
    close = function() for (pid in names(relays)) end(pid)
  )
}
