# Finding the program, and running it.

how_to_get_it <- paste(
  "Install it with `cargo install --locked --path crates/krevelen` in a clone of krevelen, or unpack its archive.",
  "Then put it on the PATH, or name it with Sys.setenv(KREVELEN = \"...\")."
)

# The versions of the programs that were asked, by path and time of change.
versions <- new.env()

version_of <- function(path) {
  key <- paste(path, file.mtime(path))
  if (is.null(versions[[key]])) {
    printed <- tryCatch(processx::run(path, "--version")$stdout, error = function(error) "")
    number <- regmatches(printed, regexec("^krevelen ([0-9]+[.][0-9]+[.][0-9]+)", printed))[[1]][2]
    if (is.na(number)) {
      stop(path, " is not the krevelen program. ", how_to_get_it, call. = FALSE)
    }
    versions[[key]] <- numeric_version(number)
  }
  versions[[key]]
}

krevelen_binary <- function() {
  named <- Sys.getenv("KREVELEN")
  path <- unname(Sys.which(if (nzchar(named)) path.expand(named) else "krevelen"))
  if (!nzchar(path)) {
    place <- if (nzchar(named)) paste0("at ", named, ", where KREVELEN points") else "on the PATH"
    stop("The krevelen program is not ", place, ". ", how_to_get_it, call. = FALSE)
  }
  # A later program keeps every flag and column of an earlier one.
  needed <- utils::packageVersion("krevelen")
  if (version_of(path) < needed) {
    stop(path, " is version ", version_of(path), ", and this package needs ", needed, ". ", how_to_get_it,
         call. = FALSE)
  }
  path
}

# Runs a command without a shell, and turns its warnings and errors into R's. Returns the file that holds its
# standard output, and the other lines of its standard error.
run <- function(command, flags, inputs, scratch) {
  printed <- tempfile(tmpdir = scratch)
  done <- processx::run(
    krevelen_binary(), enc2utf8(c(command, flags, "--", inputs)),
    stdout = printed, error_on_status = FALSE, encoding = "UTF-8", windows_hide_window = TRUE
  )
  lines <- strsplit(done$stderr, "\r?\n")[[1]]
  is_warning <- startsWith(lines, "warning: ")
  for (line in lines[is_warning]) {
    warning(warningCondition(sub("^warning: ", "", line), class = "krevelen_warning"))
  }
  lines <- lines[!is_warning]
  if (done$status != 0) {
    errors <- sub("^error: ", "", lines[startsWith(lines, "error: ")])
    if (length(errors) == 0) errors <- c(paste("krevelen ended with status", done$status), lines)
    stop(errorCondition(paste(errors, collapse = "\n"), class = "krevelen_error"))
  }
  list(printed = printed, notes = lines)
}

# A new folder, which goes when the calling function returns.
scratch_folder <- function(caller = parent.frame()) {
  folder <- tempfile("krevelen")
  dir.create(folder)
  do.call(on.exit, list(call("unlink", folder, recursive = TRUE), add = TRUE), envir = caller)
  folder
}
