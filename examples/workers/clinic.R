# One day at a walk-in clinic, as a worker for `howsure run`. It needs the package jsonlite.
# Its inputs are three summaries, and its settings come from a table of scenarios.
#
#     howsure run --rate arrivals=412/160 --mean visit=0.3,0.2,90 --share tested=14/100 \
#         --scenarios examples/workers/clinic.csv --baseline today \
#         --ratio wait=waited/patients --objective wait --range 0,inf \
#         -- Rscript examples/workers/clinic.R

HOURS <- 8
MOST_PATIENTS <- 200

one_day <- function(inputs, scenario) {
  # Each patient has a uniform number for each input, so the scenarios meet the same patients.
  uniforms <- matrix(runif(3 * MOST_PATIENTS), ncol = 3)
  arrivals <- cumsum(qexp(uniforms[, 1], inputs$arrivals))
  came <- which(arrivals < HOURS)
  shape <- (inputs$visit$mean / inputs$visit$sd)^2
  visits <- qgamma(uniforms[came, 2], shape, scale = inputs$visit$mean / shape) +
    scenario$test_hours * (uniforms[came, 3] < inputs$tested)

  free <- rep(0, scenario$doctors)
  waits <- numeric(length(came))
  for (patient in came) {
    doctor <- which.min(free)
    waits[patient] <- max(0, free[doctor] - arrivals[patient])
    free[doctor] <- arrivals[patient] + waits[patient] + visits[patient]
  }
  list(patients = length(came), waited = sum(waits), overtime = max(0, free - HOURS))
}

requests <- file("stdin", open = "r")
while (length(line <- readLines(requests, n = 1)) > 0) {
  request <- jsonlite::fromJSON(line)
  set.seed(request$seed)
  outputs <- one_day(request$inputs, request$scenario)
  # Unless it is told otherwise, jsonlite rounds to four decimals.
  cat(jsonlite::toJSON(outputs, auto_unbox = TRUE, digits = NA, na = "null"), "\n", sep = "")
  flush(stdout())
}
