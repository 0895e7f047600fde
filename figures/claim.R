# Prints one claim with its test and its verdict.
#
#     Rscript figures/claim.R ID STUDY_VERDICTS_CSV

source("figures/load.R")
arguments <- commandArgs(trailingOnly = TRUE)
wanted <- list(id = arguments[1])
claim <- only_row(read_table(file.path("experiments", study_of(wanted$id), "claims.csv")), wanted)
found <- only_row(fread(arguments[2], colClasses = "character"), wanted)

lines <- c(id = claim$id, claim = claim$claim, where = claim$where, test = claim$test,
           published = claim$published, ours = found$ours, data = found$origin,
           verdict = found$verdict)
writeLines(c("", sprintf("%-10s %s", names(lines), lines)[lines != ""]))
