names <- c("01", "NA", "C", "class", "a b", "-x")
spectra <- lapply(1:6, function(n) simulate_spectrum(compounds = 600, replicate = n, bleaching = n %% 2))
sheet <- data.frame(sample = names, light = c("on", "off"), depth = c(3, 1, 4, 1, 5, 9))
result <- suppressWarnings(study(stats::setNames(spectra, names), metadata = sheet, model = ~ light + depth))

test_that("samples keep their names and metadata", {
  expect_identical(result$samples[names, "sample"], names)
  expect_identical(result$samples[names, "depth"], sheet$depth)
  expect_lt(length(capture.output(print(result))), 8)
  file <- plot(result, file = tempfile(fileext = ".pdf"))
  expect_identical(readChar(file, 4), "%PDF")
})

test_that("vegan finds the program's distances in the matrix", {
  skip_if_not_installed("vegan")
  heights <- as.matrix(result)
  expect_setequal(rownames(heights), names)
  expect_equal(as.matrix(vegan::vegdist(heights)), as.matrix(result$bray_curtis[-1]), tolerance = 1e-4,
               ignore_attr = TRUE)
})

test_that("the tables for ftmsRanalysis fit together", {
  tables <- ftms_tables(result)
  expect_identical(names(tables$e_data), c("Mass", tables$f_data$SampleID))
  expect_identical(tables$e_data$Mass, tables$e_meta$Mass)
  expect_identical(anyDuplicated(tables$e_data$Mass), 0L)
  expect_true(all(vapply(c(tables$e_data[-1], tables$e_meta[c("C", "H", "O", "N", "S", "P")]), is.numeric, TRUE)))
})
