# Writes R's backward selection on the simulated rare events, for tests/monitoring/test_rare_events.py:
#   Rscript tests/reference/logit.R tests/reference/logit.json

visits <- head(read.csv("data/rare_events_simulated.csv"), 1096)
day <- as.POSIXlt(visits$date)
lagged <- function(by) c(rep(mean(visits$count), by), head(visits$count, -by))
terms <- cbind(
  sapply(setNames(0:10, month.name[1:11]), \(month) +(day$mon == month)),
  Weekend = +(day$wday %in% c(0, 6)), Trend = (1:1096 - 1096) / 365.25, One = lagged(1), Two = lagged(2)
)
repeat {
  fit <- glm(cbind(count, population - count) ~ terms, binomial, visits, epsilon = 1e-12)
  overdispersion <- sum(residuals(fit, "pearson")^2) / df.residual(fit)
  table <- summary(fit, dispersion = max(overdispersion, 1))$coefficients
  if (max(table[-1, 4]) < 0.05) break
  terms <- terms[, -which.max(table[-1, 4]), drop = FALSE]
}
answer <- list(
  terms = colnames(terms), estimate = table[, 1], se = table[, 2], overdispersion = overdispersion
)
jsonlite::write_json(answer, commandArgs(TRUE)[1], digits = 8, pretty = TRUE)
