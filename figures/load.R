# Loads what every script here needs. They all run from the project's root.

options(warn = if (nzchar(Sys.getenv("CI"))) 2 else 1) # as for the compiler, errors in CI
suppressPackageStartupMessages({
  library(data.table)
  library(ggplot2)
})

source_folder <- function(folder) {
  for (path in list.files(folder, pattern = "[.]R$", full.names = TRUE)) {
    source(path)
  }
}

source_folder("figures/common")
