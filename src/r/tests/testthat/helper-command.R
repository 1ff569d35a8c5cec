skip_without_command <- function() {
  command <- Sys.which(Sys.getenv("NEYMAN_COMMAND", "neyman"))
  testthat::skip_if(!nzchar(command), "the command is not installed")
}

trial <- data.frame(Z = c(1, 1, 0, 0), Y = c(4, 7, 1, 2))
expect_exact <- function(value, expected) testthat::expect_identical(as.character(value), expected)
