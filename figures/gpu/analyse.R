# What the chapter on the GPU kernels is computed from. The claims are the papers' own.

# "diffusion scheme=weickert iterations=1" becomes "Diffusion, Weickert".
job_title <- function(job) {
  replacements <- c(
    "^bilateral radius=" = "Bilateral, R = ", "^diffusion scheme=" = "Diffusion, ",
    "perona-malik" = "Perona-Malik", "weickert" = "Weickert", " (iterations|weights)=.*" = "",
    "^nlm window=([0-9]+) patch=([0-9]+)" = "NLM (\\1,\\2)", "^mssim" = "MSSIM"
  )
  for (pattern in names(replacements)) {
    job <- sub(pattern, replacements[[pattern]], job)
  }
  job
}

analyse <- function(tables, paper) {
  per_voxel <- c("global_loads", "shared_loads", "instructions")
  counts <- copy(tables$counts)
  counts[, (per_voxel) := lapply(.SD, `/`, voxels), .SDcols = per_voxel]
  list(
    tables = tables,
    counts = counts,
    trials = rbind(tables$howison2010, tables$howison2014),
    howison2010 = read_tables("experiments/howison2010"),
    howison2014 = read_tables("experiments/howison2014")
  )
}

test_claims <- function(results) {
  setNames(list(), character())
}
