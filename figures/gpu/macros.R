# The values that the chapter's text quotes.

device_macros <- function(trials) {
  found <- list(timed = nrow(trials) > 0, gpu = ran_on_gpu(trials))
  if (!found$timed) {
    return(found)
  }
  c(found, list(
    device = in_words(unique(trials$device)),
    backend = in_words(c(opencl = "OpenCL", cuda = "CUDA")[unique(trials$backend)]),
    origin = weakest_origin(trials$origin),
    trials = nrow(trials),
    error = sprintf("%.1g", max(trials$error)),
    voxels = describe_range(trials$voxels, 0)
  ))
}

macros <- function(results) {
  ptxas <- results$tables$ptxas
  counts <- results$counts
  saved <- counts[kernel != "separable", list(
    ratio = global_loads[kernel == "global"] / global_loads[kernel == "tiled"]
  ), by = job]
  separable <- counts[kernel == "separable", instructions]
  c(device_macros(results$trials), list(
    kernels = uniqueN(ptxas$name),
    nvcc = ptxas$nvcc[1],
    architectures = in_words(paste0("sm_", unique(ptxas$sm))),
    registers = describe_range(ptxas$registers, 0),
    spills = sum(ptxas$spill_bytes),
    stack = sum(ptxas$stack_bytes),
    static = sum(ptxas$static_shared_bytes),
    block = counts$block[1],
    saved.diffusion = describe_range(saved[startsWith(job, "diffusion"), ratio], 1),
    saved.bilateral = fixed(saved[job == "bilateral radius=2", ratio], 0),
    saved.nlm = fixed(saved[startsWith(job, "nlm"), ratio], 0),
    separable.growth = fixed(last(separable) / separable[1], 2),
    direct.growth = fixed(7^3 / 3^3, 1)
  ))
}
