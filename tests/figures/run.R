# Runs the R tests from the project's root, and reports in TAP.

source("figures/load.R")
library(testthat)
with_reporter(TapReporter$new(), {
  for (path in list.files("tests/figures", pattern = "^test-", full.names = TRUE)) {
    source(path)
  }
})
