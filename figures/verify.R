# Compares a run with the recorded ones. It fails if a value lies beyond its tolerance, or if
# nothing could be compared.
#
#     Rscript figures/verify.R RESULTS_FOLDER STUDY...

source("figures/load.R")
arguments <- commandArgs(trailingOnly = TRUE)
most_shown <- 3

verify <- function(study) {
  tables <- read_results(file.path(arguments[1], study))
  drift <- drift_of(tables, records_of(study), checks_of(study))
  if (nrow(drift) == 0) {
    writeLines(sprintf("  %-12s no recorded run has this profile and these data", study))
    return(numeric())
  }
  beyond <- drift[excess > 1][order(-excess)]
  writeLines(c(
    sprintf("  %-12s %6d values, %d beyond their tolerance; the farthest is at %s of it", study,
            nrow(drift), nrow(beyond), percent(max(drift$excess))),
    head(beyond, most_shown)[, sprintf("    %s.csv, %s: %s is %g, and was %g", table, row, column,
                                       found, expected)]
  ))
  drift$excess
}

excess <- unlist(lapply(arguments[-1], verify))
is_verified <- length(excess) > 0 && all(excess <= 1)
writeLines(if (is_verified) "Verified." else "Not verified.")
quit(status = !is_verified)
