river <- simulate_spectrum(compounds = 800)
peaks <- suppressWarnings(assign_formulae(river))

test_that("a data frame gives the command line's table, with the right types", {
  path <- tempfile(fileext = ".csv")
  processx::run(krevelen_binary(), c("simulate", "--compounds", "800", "-o", path))
  printed <- utils::read.csv(text = processx::run(krevelen_binary(), c("assign", path, "-o", "-"))$stdout,
                             na.strings = "")
  for (name in c("mz", "formula", "probability", "C", "dbe")) expect_equal(peaks[[name]], printed[[name]])
  expect_identical(vapply(peaks[c("suspect", "C", "candidates", "intensity")], typeof, "", USE.NAMES = FALSE),
                   c("character", "integer", "integer", "double"))
  expect_identical(attr(peaks, "summary")$settings$mode, "neg")
  expect_lt(length(capture.output(print(peaks))), 10)
  expect_identical(class(peaks[peaks$mz < 300, ]), "data.frame")
  expect_identical(peaks[2, "mz"], river$mz[2])
})

test_that("vectors become lists and ranges", {
  narrow <- suppressWarnings(assign_formulae(river, mz_range = c(300, 500), dbe_o = c(-3, 10), columns = "cram"))
  named <- narrow[narrow$status == "assigned", ]
  expect_true(nrow(named) > 100 && all(named$mz > 300 & named$mz < 500 & named$dbe_o >= -3))
  expect_true("cram" %in% names(narrow))
})

test_that("odd names stay text", {
  names <- c("-o", "a 'b' $(c) & d", "=1+1")
  results <- suppressWarnings(assign_formulae(stats::setNames(list(river, river, river), names)))
  expect_length(results, 3)
  before <- setwd(tempdir())
  on.exit(setwd(before))
  utils::write.csv(river, "--help me.csv", row.names = FALSE)
  suppressWarnings(assign_formulae("--help me.csv", output = "-kept here"))
  expect_length(list.files("-kept here", "[.]html$"), 1)
})

test_that("warnings and errors are R's", {
  expect_error(assign_formulae("no such.csv"), "no such.csv", class = "krevelen_error")
  expect_error(assign_formulae(river, mode = "sideways"), "neg", class = "krevelen_error")
  expect_error(assign_formulae(42), "path or a data frame")
  expect_match(capture_warnings(assign_formulae(transform(river, intensity = 1))), "height", all = FALSE)
})

test_that("the calculators agree with arithmetic", {
  described <- krevelen::describe(c("C6H6", "CHCl3"))
  expect_equal(described$mass[1], 6 * 12 + 6 * 1.00782503207, tolerance = 1e-8)
  expect_identical(described$Cl, c(0L, 3L))
  expect_equal(krevelen::describe(sprintf("C%dH4", rep(2:7, 100)))$dbe, rep(1:6, 100))
  expect_identical(krevelen::describe(data.frame(note = "=A1, \"b\"", formula = "CH4"))$note, "=A1, \"b\"")
  expect_true("C16H18O9" %in% search_mass(16 * 12 + 17 * 1.00782503 + 9 * 15.99491462 + 0.00054858)$formula)
})

test_that("explain and compare speak of the same formulae", {
  named <- peaks[peaks$status == "assigned", ]
  tallest <- named[which.max(named$intensity), ]
  why <- suppressWarnings(explain(river, tallest$mz))
  expect_identical(why$formula[1], tallest$formula)
  expect_equal(sum(why$probability), 1, tolerance = 0.01)
  expect_output(print(why), "mass error")
  theirs <- named[1:50, c("mz", "formula")]
  expect_identical(sum(suppressWarnings(krevelen::compare(peaks, theirs))$agreement == "same"), 50L)
})

test_that("a figure is drawn or saved", {
  file <- tempfile(fileext = ".svg")
  plot(peaks, "scatter", axes = c("o_c", "dbe"), title = "-a title", file = file)
  expect_match(readLines(file), "-a title", all = FALSE)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_null(plot(peaks, "errors"))
})

test_that("a missing or old program is told", {
  before <- Sys.getenv("KREVELEN")
  on.exit(Sys.setenv(KREVELEN = before))
  Sys.setenv(KREVELEN = tempfile())
  expect_error(krevelen_binary(), "cargo install")
  skip_on_os("windows")
  writeLines(c("#!/bin/sh", "echo krevelen 0.0.1"), Sys.getenv("KREVELEN"))
  Sys.chmod(Sys.getenv("KREVELEN"), "755")
  expect_error(krevelen_binary(), "version 0.0.1")
})
