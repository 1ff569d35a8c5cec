# Every function, argument and field of the release a27bd4b, used as a program written for it would.

skip_without_command()

effort <- list(threads = 1, max_assignments = 1e6, max_work = 1e9)
called <- function(job, ...) suppressWarnings(do.call(job, c(..., effort)))
saved <- function(...) {
  path <- tempfile(fileext = ".txt")
  writeLines(c(...), path)
  path
}

test_that("the functions on a table take every way to read it", {
  named <- data.frame(who = 1:4, site = c(1, 1, 2, 2), room = 1:4, got = c("t", "c"), kg = c(4, 7, 1, NA))
  readings <- list(
    list(
      data = named, unit = "who", block = "site", cluster = "room", treatment = "got", outcome = "kg",
      arms = c("t", "c"), sharp_null = 0.5, keep_missing = TRUE, arm_sizes = list(c(1, 1), c(1, 1))
    ),
    list(data = list(p = 1, q = 2, times = 2), wide = c("p", "q"), count = "times", sharp_null = TRUE),
    list(data = saved("y0:y1", rep("1,5:2", 4)), delimiter = ":", decimal = "comma", arm_sizes = "2,2"),
    list(data = trial, sharp_null = TRUE, assignments = cbind(trial$Z), probabilities = 1, arms = "1,0")
  )
  stated <- list(claims = saved("claim shape check n == 4 and r == 2"), claim = "shape", shard = "1/1")
  asked <- list(claims = "classics", design = "bernoulli", given = "count(units, treated) == 1")
  for (reading in readings) {
    expect_true(attr(called(neyman_check, reading, stated, engine = "reference"), "passed"))
    expect_exact(called(neyman_eval, reading, asked, expression = "assignments", engine = "auto"), "4")
    spread <- called(neyman_dist, reading, asked, expression = "count(units, control)")
    expect_exact(c(spread$values, spread$probabilities, spread$mean, spread$variance), c("3", "1", "3", "0"))
    listed <- called(neyman_assignments, reading, asked)
    expect_identical(dim(listed$permutations), c(4L, 4L))
    expect_exact(listed$probabilities, rep("1/4", 4))
  }
  expect_error(neyman_eval(saved("y0,y1", "1,2"), "n", sheet = "a"), "`sheet` is for .xlsx")
  expect_error(neyman_dist(trial, "D", claims = "tests", sharp_null = TRUE, max_assignments = 1),
               class = "neyman_incomplete_error")
})

test_that("the functions without a table take every argument", {
  half <- saved("claim half for k in units, s in arms check E(T[k, s]) == 1 / n")
  scope <- list(claims = half, claim = "half", shard = "1/1", max_units = 4, max_arms = 3)
  folder <- tempfile()
  report <- called(neyman_prove, scope, require_proof = TRUE, require_all_sizes = TRUE, witnesses = folder)
  columns <- c("name", "verdict", "as_expected", "all_sizes", "title", "reason", "witness", "repair")
  expect_identical(names(report)[seq_along(columns)], columns)
  expect_identical(c(attr(report, "json")$claims[[1]]$verdict, list.files(folder)), c("refuted", "half.csv"))
  expect_match(called(neyman_repair, scope)$repair, "`r`", fixed = TRUE)
  premises <- list(claims = "classics", design = "balanced complete", given = NULL, assume = "n >= r")
  binders <- list(for_each = c("k in units", "s in arms"))
  found <- called(neyman_derive, premises, binders, expression = "E(T[k, s])")
  expect_identical(found[c("formula", "definitions")], list(formula = "1 / r", definitions = character()))
  expect_output(print(found), "== 1 / r")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  spread <- neyman_dist(trial, "D", claims = "tests", sharp_null = TRUE)
  expect_identical(plot(spread, xlab = "x", ylab = "p"), spread)
})
