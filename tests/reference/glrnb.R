# Writes surveillance::glrnb's answers as a GLR chart, for tests/charts/test_glr.py:
#   Rscript tests/reference/glrnb.R tests/reference/glrnb.json

set.seed(2008, kind = "Mersenne-Twister", normal.kind = "Inversion")

one_series <- function(number) {
  size <- 24
  expected <- round(exp(runif(1, 0, 5) + 0.4 * sin(seq_len(size) / 3)), 2)
  alpha <- if (number %% 4 == 0) 0 else round(exp(runif(1, -5, 0)), 3)
  mean <- expected * ifelse(seq_len(size) >= sample(size, 1), runif(1, 1, 3), 1)
  count <- if (alpha == 0) rpois(size, mean) else rnbinom(size, mu = mean, size = 1 / alpha)
  h <- round(runif(1, 2, 7), 2)
  control <- list(range = seq_len(size), mu0 = expected, alpha = alpha, c.ARL = h, ret = "value")
  run <- surveillance::glrnb(surveillance::sts(observed = count), control)
  list(
    count = count, expected = expected, alpha = alpha, h = h,
    value = round(c(surveillance::upperbound(run)), 6), alarm = +c(surveillance::alarms(run))
  )
}

lines <- vapply(1:200, \(n) jsonlite::toJSON(one_series(n), auto_unbox = TRUE, digits = NA), "")
writeLines(c("[", paste0(lines, c(rep(",", 199), "")), "]"), commandArgs(TRUE)[1])
