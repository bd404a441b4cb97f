# Runs R's surveillance package on trials: Rscript peers.R trials.json statistics.bin
# Each method gives a statistic with no restart, over its own limit, so that any threshold can be
# judged from one run. For each trial and method, the file gets that array and its alarm days.
suppressMessages(library(surveillance))

ALPHA <- 1 / 500 # a day; a week's is seven times that
MEMORY <- 56     # periods that glrnb looks back, and that a chart runs in before an outbreak

# What a careful user hands to algo.cusum and glrnb: five years, trend, season, weekday, holidays.
baseline <- function(trial) {
  known <- length(trial$past)
  t <- seq_along(trial$weekday)
  angle <- 2 * pi * t / trial$year
  terms <- data.frame(sin(angle), cos(angle))
  if (trial$daily) terms <- cbind(terms, sin(2 * angle), cos(2 * angle))
  if (known >= 4 * trial$year) terms$trend <- t / trial$year
  if (trial$daily) terms <- cbind(terms, weekday = factor(trial$weekday), holiday = trial$holiday)
  if (sum(trial$past) < 10 * ncol(terms)) terms <- data.frame(level = rep(1, length(t)))
  rows <- max(known - round(5 * trial$year) + 1, 1):known
  data <- cbind(terms[rows, , drop = FALSE], y = trial$past[rows])
  quasi <- suppressWarnings(glm(y ~ ., quasipoisson, data))
  negbin <- tryCatch(suppressWarnings(MASS::glm.nb(y ~ ., data)), error = function(e) quasi)
  ahead <- function(fit) {
    means <- suppressWarnings(predict(fit, terms[-(1:known), , drop = FALSE], "response"))
    pmin(pmax(means, 0.01), 2 * max(trial$past) + 1)
  }
  list(
    mean = ahead(quasi), ratio = max(summary(quasi)$dispersion, 1, na.rm = TRUE),
    nb_mean = ahead(negbin), nb_alpha = max(1 / c(negbin$theta, Inf)[1], 1e-4)
  )
}

as_series <- function(counts) {
  structure(list(observed = cbind(counts), state = cbind(0 * counts), freq = 52), class = "disProg")
}
with_run_in <- function(days) max(days[1] - MEMORY, 1):max(days)

# As in Noufaily et al. (2019), EARS and Farrington see totals of seven days.
totals <- function(trial, future) {
  counts <- c(trial$past, future)
  if (trial$daily) as.numeric(stats::filter(counts, rep(1, 7), sides = 1)) else counts
}

# A method takes a trial, and gives a function of a future and the days wanted.
cusum <- function(trial, fit) function(future, days) {
  run <- with_run_in(days)
  control <- list(
    range = seq_along(run), k = 1.04, h = 2.26, m = fit$mean[run] / fit$ratio, trans = "rossi"
  )
  tail(algo.cusum(as_series(future[run] / fit$ratio), control)$cusum, length(days)) / 2.26
}

glr <- function(mean, alpha, limit) function(future, days, restart = FALSE) {
  run <- with_run_in(days)
  control <- list(
    range = seq_along(run), mu0 = mean[run], alpha = alpha, M = MEMORY, ret = "value",
    c.ARL = if (restart) limit else 1e12
  )
  tail(as.numeric(algo.glrnb(as_series(future[run]), control)$upperbound), length(days)) / limit
}
glr_negbin <- function(trial, fit) glr(fit$nb_mean, fit$nb_alpha, 5)
glr_quasi <- function(trial, fit) glr(fit$mean, 0, 5 * fit$ratio)

ears <- function(method) function(trial, fit) function(future, days) {
  counts <- totals(trial, future)[length(trial$past) + (days[1] - 11):max(days)]
  series <- sts(counts)
  bound <- function(alpha) {
    control <- list(range = 12:length(counts), method = method, alpha = alpha, minSigma = 0.5)
    as.numeric(upperbound(earsC(series, control)))
  }
  centre <- bound(0.5)
  (counts[-(1:11)] - centre) / (bound(ALPHA * trial$period_days) - centre)
}

# Its fit leaves out the last 26 weeks, so that of the first future serves them all.
farrington <- function(trial, fit) {
  known <- length(trial$past)
  counts <- totals(trial, trial$futures[1, 1, ])
  stride <- 7 / trial$period_days
  mean <- ratio <- theirs <- rep(NA, length(counts))
  for (phase in 1:stride) {
    rows <- seq(stride + phase - 1, length(counts), stride)
    control <- list(
      range = which(rows > known), b = min((sum(rows <= known) - 4) %/% 52, 5), w = 3,
      noPeriods = 10, weightsThreshold = 2.58, pThresholdTrend = 1, pastWeeksNotIncluded = 26,
      thresholdMethod = "nbPlugin", limit54 = c(0, 4), alpha = ALPHA * trial$period_days,
      glmWarnings = FALSE
    )
    found <- farringtonFlexible(sts(counts[rows], frequency = 52), control)
    rows <- rows[rows > known]
    mean[rows] <- found@control$mu0Vector
    ratio[rows] <- pmax(found@control$phiVector, 1 + 1e-9)
    theirs[rows] <- alarms(found)
  }
  statistic <- function(future, days) {
    rows <- known + days
    size <- mean[rows] / (ratio[rows] - 1)
    tail <- pnbinom(
      totals(trial, future)[rows] - 1, size, mu = mean[rows], lower.tail = FALSE, log.p = TRUE
    )
    replace(tail, is.na(tail), 0) / log(ALPHA * trial$period_days) # a failed fit gives no alarm
  }
  days <- 1:(length(counts) - known)
  stopifnot((statistic(trial$futures[1, 1, ], days) > 1) == (theirs[known + days] %in% TRUE))
  statistic
}

METHODS <- list(
  cusum = cusum, glr_negbin = glr_negbin, glr_quasi = glr_quasi, ears_c1 = ears("C1"),
  ears_c2 = ears("C2"), farrington = farrington
)

run <- function(statistic, trial) {
  shape <- dim(trial$futures)
  year <- 1:shape[3]
  found <- array(0, shape)
  alarm_days <- 0
  for (run in 1:shape[2]) {
    quiet <- trial$futures[1, run, ]
    if (run == 1 || any(quiet != trial$futures[1, 1, ])) {
      path <- statistic(quiet, year)
      restarts <- "restart" %in% names(formals(statistic))
      alarms <- sum((if (restarts) statistic(quiet, year, TRUE) else path) > 1)
    }
    alarm_days <- alarm_days + alarms
    for (kind in 1:shape[1]) {
      found[kind, run, ] <- path
      if (kind > 1) {
        days <- trial$spans[kind - 1, run, 1]:trial$spans[kind - 1, run, 2] + 1
        found[kind, run, days] <- statistic(trial$futures[kind, run, ], days)
      }
    }
  }
  c(aperm(found), alarm_days)
}

paths <- commandArgs(TRUE)
out <- file(paths[2], "wb")
for (trial in jsonlite::fromJSON(paths[1], simplifyDataFrame = FALSE)) {
  fit <- baseline(trial)
  for (name in trial$methods) writeBin(run(METHODS[[name]](trial, fit), trial), out)
}
close(out)
