# One run of the posterity command in a folder, from its start to the end of every process that it needed.
POLL_SECONDS <- 0.05
# Time for a cancelled command to end its own children.
GRACE_SECONDS <- 5
# A print in a simulator runs thousands of times, which would drown the console.
MOST_PRINTED_BYTES <- 10000
INSTALL <- paste(
  "Install Node 20.19 or later, and run `npm ci && npm link` in a checkout of Posterity.",
  "If the command is not on PATH, set POSTERITY_COMMAND to its path, such as CHECKOUT/dist/posterity.js."
)

find_command <- function() {
  named <- trimws(Sys.getenv("POSTERITY_COMMAND"))
  if (!nzchar(named)) named <- "posterity"
  words <- path.expand(if (file.exists(named)) named else scan(text = named, what = "", quiet = TRUE))
  if (endsWith(words[1], ".js") && file.exists(words[1])) words <- c("node", words)
  if (!nzchar(Sys.which(words[1]))) abort(paste0("The command '", words[1], "' was not found. ", INSTALL))
  words
}

# A function that gives what has been added to a file since its last call, in whole lines.
tail_of <- function(path, most = Inf) {
  at <- 0
  function() {
    size <- min(file.size(path), most)
    if (is.na(size) || size <= at) return(character())
    bytes <- utils::tail(readBin(path, "raw", size), size - at)
    bytes <- bytes[seq_len(if (size == most) length(bytes) else max(0, which(bytes == as.raw(10))))]
    at <<- at + length(bytes)
    lines <- strsplit(iconv(rawToChar(bytes[bytes != 0]), "UTF-8", "UTF-8", sub = "?"), "\n", fixed = TRUE)[[1]]
    c(lines, if (at == most) "(The rest of what the simulator prints is left out.)")
  }
}

# Leaves the result in result.json, and gives the command's notes.
run_command <- function(words, folder, simulator, progress) {
  place <- function(name) file.path(folder, name)
  number_in <- function(name) if (isTRUE(file.size(place(name)) > 0)) as.integer(readLines(place(name)))
  dir.create(place("pipes"))
  input <- pipe(open = "w", sprintf(
    "trap '' INT; exec 3<&0; %s <&3 >%s 2>%s & echo $! >%s; wait $!; echo $? >%s",
    paste(shQuote(c(find_command(), words, "--json", "--attached")), collapse = " "),
    shQuote(place("result.json")), shQuote(place("events.log")), shQuote(place("pid")), shQuote(place("code"))
  ))
  cancel <- function() try(silent = TRUE, {
    writeLines("", input)
    flush(input)
  })
  bar <- progress_bar(progress)
  forks <- forks_of(simulator, folder, input)
  on.exit(suspendInterrupts({
    if (is.null(number_in("code"))) cancel()
    for (i in seq_len(GRACE_SECONDS / POLL_SECONDS)) if (is.null(number_in("code"))) Sys.sleep(POLL_SECONDS)
    if (is.null(number_in("code"))) tools::pskill(number_in("pid"), tools::SIGKILL)
    forks$close()
    try(suppressWarnings(close(input)), silent = TRUE)
    bar$clear()
  }))

  events <- tail_of(place("events.log"))
  printed <- tail_of(place("printed.log"), MOST_PRINTED_BYTES)
  messages <- character()
  follow <- function(is_stopping) {
    repeat {
      code <- number_in("code")
      for (line in events()) {
        if (startsWith(line, '{"progress":')) bar$show(jsonlite::parse_json(line)$progress)
        else messages <<- c(messages, line)
      }
      for (line in printed()) {
        bar$clear()
        writeLines(line)
      }
      forks$tend(is_stopping)
      if (!is.null(code)) return(code)
      Sys.sleep(POLL_SECONDS)
    }
  }
  # The first interrupt asks for the partial result, and a second gives up.
  code <- tryCatch(follow(FALSE), interrupt = function(interrupt) {
    cancel()
    if (follow(TRUE) == 0) 0 else abort("The job was interrupted before it had any result.")
  })
  if (code == 0) return(messages)
  text <- if (length(messages) > 0) paste(messages, collapse = "\n") else paste0("The command ended with code ", code, ".")
  if (grepl("unknown option", text)) abort(paste0("The posterity command is older than this package (", text, "). ", INSTALL))
  abort(text, if (code == 2) "posterity_invalid")
}
