# Writes the answers of surveillance::algo.cusum for tests/classic/test_against_algo_cusum.py:
#   Rscript tests/reference/algo_cusum.R tests/reference/algo_cusum.json
# R simulates the series too, so none of Tocsin's code stands behind these numbers.

set.seed(1999, kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection")

run <- function(counts, control, freq = 52) suppressWarnings(surveillance::algo.cusum(
  surveillance::create.disProg(seq_along(counts), counts, 0 * counts, freq = freq), control
))
answers <- function(found) list(
  statistic = as.numeric(found$cusum), alarms = I(which(found$alarm == 1))
)

given_mean <- function(transform) {
  periods <- 24
  fragile <- transform == "anscombeNegBin"
  level <- exp(runif(1, log(0.3), log(if (fragile) 12 else 500)))
  varying <- !fragile && runif(1) < 0.7
  mean <- signif(level * if (varying) exp(0.5 * sin(seq_len(periods) / 4)) else 1, 3)
  # R needs one mean for it, and is exact only where alpha times a count is a small multiple of 0.01.
  if (fragile) mean <- ceiling(mean)
  rise <- 1 + (seq_len(periods) %in% (sample(periods, 1) + 0:4)) * runif(1, 0, 3) / sqrt(level)
  counts <- rnbinom(periods, mu = mean * rise, size = 30)
  k <- if (runif(1) < 0.5) 1.04 else round(runif(1, 0.2, 1.5), 2)
  h <- if (k == 1.04) 2.26 else round(runif(1, 1, 5), 2)
  if (transform == "none") { # whole numbers, so that the statistic often equals h
    k <- ceiling(1.1 * level)
    h <- ceiling(2 * sqrt(level))
  }
  alpha <- if (runif(1) < 0.3) NULL else round(runif(1, 0.01, 0.25), 2)
  control <- list(range = seq_len(periods), k = k, h = h, m = mean, trans = transform)
  control$alpha <- alpha
  case <- list(transform = transform, k = k, h = h, alpha = alpha, expected = mean, observed = counts)
  c(case, answers(run(counts, control)))
}

estimated_mean <- function(way, freq) {
  time <- seq_len(4 * freq)
  counts <- rpois(length(time), runif(1, 2, 60) * exp(0.4 * cos(2 * pi * time / freq + runif(1, 0, 6))))
  control <- list(range = (3 * freq + 1):(4 * freq))
  if (way == "glm") control$m <- "glm"
  c(list(way = way, per_year = freq, observed = counts), answers(run(counts, control, freq)))
}

with_trend <- function() {
  t <- 1:208
  counts <- rpois(208, exp(2 + t / 300 + 0.4 * cos(2 * pi * t / 52) + 0.2 * sin(4 * pi * t / 52)))
  weeks <- data.frame(counts, t, a = 2 * pi * t / 52)
  fit <- glm(counts ~ t + cos(a) + sin(a) + cos(2 * a) + sin(2 * a), poisson, weeks[1:156, ])
  list(observed = counts, expected = unname(predict(fit, weeks[157:208, ], type = "response")))
}

transforms <- c(
  "standard", "rossi", "anscombe", "anscombe2nd", "pearsonNegBin", "anscombeNegBin", "none"
)
reference <- list(
  given = lapply(rep(transforms, each = 30), given_mean),
  estimated = unname(Map(estimated_mean, rep(c("mean", "glm"), 4), rep(c(52, 12), each = 4))),
  trend = with_trend()
)
json <- jsonlite::toJSON(reference, auto_unbox = TRUE, digits = 8, null = "null")
writeLines(gsub("},{", "},\n{", json, fixed = TRUE), commandArgs(TRUE)[1])
