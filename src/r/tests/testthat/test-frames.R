skip_without_command()

observed <- function(data, expression, ...) {
  neyman_eval(data, expression, claims = "tests", sharp_null = TRUE, design = "fixed", ...)
}
doses <- factor(c("high", "high", "low", "low"), c("none", "low", "high"), ordered = TRUE)
outcomes <- c(4, 7, 1, 2)

test_that("arm sizes are matched by label", {
  uneven <- data.frame(Z = c("treated", "control", "control", "control"), Y = outcomes)
  controls <- function(sizes) observed(uneven, "E(count(units, control))", arm_sizes = sizes)
  for (sizes in list(c(treated = 1, control = 3), list(treated = 1, control = 3), rev(table(uneven$Z)))) {
    expect_exact(controls(sizes), "3")
  }
  expect_warning(expect_exact(controls(c(n0 = 3, n1 = 1)), "3"), "in their order")
  expect_error(controls(c(treated = 1, contrl = 3)), "`contrl`", class = "neyman_input_error")
  blocked <- data.frame(block = rep(c("b", "a"), each = 3), Z = c(1, 1, 0, 0, 0, 1), Y = c(outcomes, 9, 3))
  by_block <- list(
    list(c(1, 2), c(2, 1)), list(a = c(2, 1), b = c(1, 2)), table(blocked$block, blocked$Z),
    lapply(split(blocked$Z, blocked$block), table)
  )
  for (sizes in by_block) {
    expect_exact(observed(blocked, "[E(count(c, treated)) for c in blocks]", arm_sizes = sizes), c("2", "1"))
  }
})

test_that("levels order the arms however their column is named", {
  named <- function(header, levels = doses) stats::setNames(data.frame(levels, outcomes), c(header, "Y"))
  expect_exact(observed(named("Z"), "p_value(D)", treatment = "z"), "1/6")
  expect_exact(observed(named("Z"), "p_value(D)", treatment = list("Z")), "1/6")
  expect_exact(observed(named("1"), "p_value(D)", treatment = 1), "1/6")
  expect_exact(observed(named("Z", cut(c(12, 14, 6, 7), c(0, 5, 10, 15))), "p_value(D)"), "1/6")
  expect_exact(observed(named("Z"), "p_value(D)", levels = list(Z = c("high", "low"))), "1")
  factors <- data.frame(A = doses, C = factor(c("x", "y"), c("y", "x")), Y = outcomes)
  for (treatment in list(c("A", "C"), "a,c")) {
    means <- observed(factors, "observed([arm_mean(Y, units, s) for s in arms])", treatment = treatment)
    expect_exact(means, c("2", "1", "7", "4"))
  }
})

test_that("rounded probabilities, a logical treatment, matrix columns and one column are read", {
  permutations <- apply(combn(4, 2), 2, function(treated) as.numeric(1:4 %in% treated))
  logical <- data.frame(id = letters[1:4], Z = trial$Z == 1, Y = outcomes)
  logical$unused <- matrix(1:8, 4)
  p_value <- function(...) neyman_eval(logical, "p_value(D)", claims = "tests", sharp_null = TRUE, ...)
  expect_exact(p_value(design = permutations, probabilities = rep(1 / 6, 6)), "1/6")
  by_name <- matrix(c(1, 1, 0, 0, 0, 1, 1, 0), 4, dimnames = list(letters[4:1], NULL))
  expect_exact(suppressWarnings(p_value(design = by_name)), "0")
  expect_exact(suppressWarnings(neyman_eval(data.frame(Y = c(1, 2, 6)), "n", sharp_null = TRUE)), "3")
})

test_that("words are outcomes once they have scores", {
  words <- data.frame(Z = trial$Z, Y = factor(c("cured", "cured", "ill", "ill")))
  expect_error(observed(words, "p_value(fisher)"), "`scores` (as in c(ill = 0", fixed = TRUE)
  expect_exact(observed(words, "p_value(fisher)", scores = c(ill = 0, cured = 1)), "1/3")
})

test_that("errors name the frame's row, and no file", {
  gap <- data.frame(remark = c("two\nlines", "", "", ""), Z = trial$Z, Y = c(4, 7, NA, 2))
  expect_error(observed(gap, "n"), "^the data frame, row 3, column `Y`")
  expect_error(observed(trial, "n", block = "site"), "^the data frame: `block` names")
  expect_error(
    neyman_eval(trial, "n", sharp_null = TRUE, design = cbind(trial$Z, c(0, 0, 7, 1))),
    "^the permutation matrix, column 2, unit `3`"
  )
})

test_that("noise is a warning, and rank tests agree with coin", {
  gains <- c(5.3, 4.2, 7.7, 3.1, 2.4, 9.2) - c(5.1, 4.1, 7.4, 2.9, 2.3, 9.0)
  noisy <- data.frame(block = "a", Z = rep(1:0, each = 3), Y = gains)
  expect_warning(observed(noisy, "p_value(rank_sum)"), "on row [0-9].*last digits.*round")
  skip_if_not_installed("coin")
  unequal <- data.frame(block = rep(c("a", "b"), each = 5), Z = c(1, 0, 0, 0, 0, 1, 1, 1, 1, 0))
  unequal$Y <- c(3, 1, 2, 4, 5, 6, 7, 8, 9, 10)
  for (data in list(transform(noisy, Y = round(Y, 8)), unequal, transform(unequal, Y = Y %/% 3))) {
    coins <- function(side) {
      factors <- transform(data, Z = factor(Z, 1:0), block = factor(block))
      test <- coin::wilcox_test(Y ~ Z | block, factors, distribution = "exact", alternative = side)
      as.numeric(coin::pvalue(test))
    }
    ours <- "[p_value(rank_sum), p_value(rank_sum_two_sided), p_value(kruskal_wallis)]"
    expected <- c(coins("greater"), coins("two.sided"), coins("two.sided"))
    expect_equal(as.double(suppressWarnings(observed(data, ours))), expected)
  }
})
