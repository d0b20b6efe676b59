# Tables between R and the program, in UTF-8 whatever the locale.

# Columns of a study that hold the user's names, which may look like numbers.
name_columns <- c("sample", "SampleID", "file", "group", "reference", "pair", "left_sample", "right_sample",
                  "role", "flags", "warnings", "excluded", "term")

write_text <- function(lines, path) {
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
}

write_table <- function(table, path) {
  quoted <- function(text) paste0("\"", gsub("\"", "\"\"", enc2utf8(text)), "\"")
  cells <- function(column) {
    ifelse(is.na(column), "", if (is.numeric(column)) sprintf("%.15g", column) else quoted(as.character(column)))
  }
  rows <- do.call(paste, c(unname(lapply(table, cells)), sep = ","))
  write_text(c(paste(quoted(names(table)), collapse = ","), rows), path)
  path
}

# The program guards text that a spreadsheet would take for a formula with an apostrophe.
unguarded <- function(text) sub("^'(?= *[-=+@\t\r])", "", text, perl = TRUE)

# Reads a table of the program's. Columns named in `samples` hold numbers, whatever else bears their name.
read_table <- function(path, samples = character()) {
  cells <- utils::read.csv(path, header = FALSE, colClasses = "character", na.strings = "", encoding = "UTF-8")
  names <- unguarded(unlist(cells[1, ], use.names = FALSE))
  is_atoms <- grepl("^(\\[?[0-9]+)?[A-Z][a-z]?\\]?$", names) & seq_along(names) < match("mass", names, nomatch = 0)
  typed <- function(text, name, is_atoms) {
    numbers <- suppressWarnings(as.numeric(text))
    is_text <- name %in% setdiff(c(text_columns, name_columns), samples) || any(is.na(numbers) != is.na(text))
    is_count <- is_atoms || name %in% setdiff(integer_columns, samples)
    if (is_text) unguarded(text) else if (is_count && all(numbers %% 1 == 0, na.rm = TRUE)) as.integer(numbers) else
      numbers
  }
  table <- list2DF(Map(typed, cells[-1, , drop = FALSE], names, is_atoms))
  names(table) <- names
  table
}

read_text <- function(path) paste(readLines(path, encoding = "UTF-8"), collapse = "\n")

# A part of a result is a plain data frame, since what is said of the whole does not hold for it.
as_plain_part <- function(x, ...) {
  attributes(x) <- list(names = names(x), row.names = attr(x, "row.names"), class = "data.frame")
  x[...]
}
