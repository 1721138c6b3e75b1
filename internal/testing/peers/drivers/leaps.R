# Usage: Rscript leaps.R FILE.csv K
# Regresses the last column on the best subset of the others, for each size up
# to K, by the exhaustive search of leaps. Prints a line of JSON per size, with
# half the residual sum of squares and the time of the one search for all sizes.
library(leaps)
args <- commandArgs(trailingOnly = TRUE)
data <- as.matrix(read.csv(args[1]))
last <- ncol(data)
seconds <- system.time(
  fit <- regsubsets(data[, -last], data[, last], nvmax = as.integer(args[2]), really.big = TRUE)
)[["elapsed"]]
# The search's own sums lose some digits over its many updates, so each subset is refitted.
design <- cbind(1, data[, -last])
rss <- apply(summary(fit)$which, 1, function(chosen) sum(lm.fit(design[, chosen], data[, last])$residuals^2))
cat(sprintf('{"status": "optimal", "objective": %.17g, "seconds": %g}\n', rss / 2, seconds), sep = "")
