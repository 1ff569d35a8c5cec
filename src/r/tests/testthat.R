library(testthat)
library(neyman)

test_check("neyman")
