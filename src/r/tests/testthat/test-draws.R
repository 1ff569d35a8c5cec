skip_without_command()

claim_file <- function(...) {
  path <- tempfile(fileext = ".claims")
  writeLines(c(...), path)
  path
}
survey <- c("data v[units] data x[units]", "draw s[i in naturals] from k in units by x[k] with replacement")
frame <- data.frame(town = letters[1:4], v = c(1, 3, 4, 9), x = 1:4, age = c(3, NA, 5, 6), income = 4:1)

test_that("a frame of a population needs only its data", {
  estimate <- "Var(5 * (v[s[1]] / x[s[1]] + v[s[2]] / x[s[2]]))"
  expect_exact(neyman_eval(frame, estimate, claims = claim_file(survey)), "131/12")
  expect_exact(neyman_eval(frame["v"], "sum(v[k] for k in units)", claims = claim_file(survey)), "17")
})

test_that("a witness has its draws, and claims about arms are skipped", {
  claims <- claim_file(survey, "claim small check v[s[1]] < 9", "claim of_arms check r >= 2")
  report <- neyman_check(frame, claims, population = TRUE)
  expect_equal(report$verdict, c("refuted", "skipped"))
  expect_equal(attr(report, "json")$claims[[1]]$witness$draws, list(`s[1]` = "4"))
})

test_that("max_natural sets where the naturals stop", {
  claims <- claim_file("claim small for m in naturals check mod(m, 7) > 0")
  expect_equal(attr(neyman_prove(claims, max_natural = 6), "json")$claims[[1]]$covers$max_natural, 6)
  expect_equal(neyman_prove(claims, max_natural = 7)$verdict, "refuted")
})
