# Loads what every script here needs. They all run from the project's root.

options(warn = 2)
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
