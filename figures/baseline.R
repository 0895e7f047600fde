# Keeps what verify.R checks of a run, in each study's recorded/baseline.
#
#     Rscript figures/baseline.R RESULTS_FOLDER STUDY...

source("figures/load.R")
arguments <- commandArgs(trailingOnly = TRUE)

for (study in arguments[-1]) {
  tables <- read_results(file.path(arguments[1], study))
  folder <- file.path("experiments", study, "recorded/baseline")
  unlink(folder, recursive = TRUE)
  dir.create(folder, recursive = TRUE)
  for (check in split(checks_of(study), by = "table")) {
    table <- tables[[check$table]]
    values <- words_of(check$values)
    fwrite(table[, c(keys_of(table, values), values), with = FALSE],
           file.path(folder, paste0(check$table, ".csv.gz")))
  }
  fwrite(tables$run, file.path(folder, "run.csv"))
}
