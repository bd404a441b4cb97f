# Writes R's answers for tests/test_against_r.py:
#   Rscript tests/reference/r_reference.R tests/reference/r_reference.json
# R simulates the series too, so none of Tocsin's code stands behind these numbers.

set.seed(2015, kind = "Mersenne-Twister", normal.kind = "Inversion")

days <- seq(as.Date("2016-01-01"), as.Date("2019-12-31"), by = "day")
in_baseline <- days <= as.Date("2018-12-31")
angle <- 2 * pi * seq_along(days) / 365
weekday <- as.POSIXlt(days)$wday
calendar <- data.frame(
  cos = cos(angle), sin = sin(angle),
  sat = +(weekday == 6), sun = +(weekday == 0), mon = +(weekday == 1)
)
shape <- exp(drop(as.matrix(calendar) %*% c(-0.25, 0.1, -0.15, -0.2, 0.05)))

# Two rises, long enough for a chart to alarm, restart and alarm again.
during <- function(first, last) days >= as.Date(first) & days <= as.Date(last)
rises <- 1 + 0.9 * during("2019-03-01", "2019-04-10") + 0.4 * during("2019-09-15", "2019-11-15")

describe_fit <- function(fit) {
  table <- summary(fit)$coefficients
  list(
    estimate = unname(table[, 1]), se = unname(table[, 2]), p = unname(table[, 4]),
    phi = fit$theta, deviance = deviance(fit), df = df.residual(fit)
  )
}

run_glrnb <- function(count, expected, phi, rise, h) {
  series <- surveillance::sts(observed = count, frequency = 365)
  chart <- surveillance::glrnb(series, control = list(
    range = which(!in_baseline), mu0 = expected, alpha = if (is.null(phi)) 0 else 1 / phi,
    theta = log(1 + rise / 100), c.ARL = h, ret = "value"
  ))
  list(
    rise = rise, h = h, values = c(surveillance::upperbound(chart)),
    alarms = I(format(days[!in_baseline][c(surveillance::alarms(chart)) == 1]))
  )
}

make_case <- function(count, population = NULL, poisson = FALSE) {
  data <- cbind(calendar, count, exposure = if (is.null(population)) 0 else log(population / 1e5))
  model <- count ~ cos + sin + sat + sun + mon + offset(exposure)
  control <- glm.control(epsilon = 1e-12, maxit = 100)
  fit <- if (poisson) {
    glm(model, stats::poisson, data[in_baseline, ], control = control)
  } else {
    MASS::glm.nb(model, data[in_baseline, ], control = control)
  }
  expected <- unname(predict(fit, data[!in_baseline, ], type = "response"))
  list(
    count = count, population = population, fit = describe_fit(fit), expected = expected,
    glrnb = lapply(c(25, 50), function(rise) run_glrnb(count, expected, fit$theta, rise, h = 4))
  )
}

n <- length(days)
population <- round(seq(800000, 920000, length.out = n))
cases <- list(
  offset = make_case(rnbinom(n, mu = 3.4 * population / 1e5 * shape * rises, size = 60), population),
  no_offset = make_case(rnbinom(n, mu = 120 * shape * rises, size = 15)),
  small_counts = make_case(rnbinom(n, mu = 3 * shape * rises, size = 4)),
  # Binomial counts vary less than Poisson ones, so the likelihood is greatest at phi = infinity.
  poisson = make_case(rbinom(n, 60, 12 * shape * rises / 60), poisson = TRUE)
)

version_of <- function(package) format(packageVersion(package))
jsonlite::write_json(
  list(
    versions = sapply(c("base", "MASS", "surveillance"), version_of, simplify = FALSE),
    baseline = format(range(days[in_baseline])),
    cases = cases
  ),
  commandArgs(trailingOnly = TRUE)[1],
  auto_unbox = TRUE, digits = I(10), null = "null", pretty = TRUE
)
