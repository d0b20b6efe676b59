library(testthat)

test_check("krevelen")
