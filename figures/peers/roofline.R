# How near each kernel comes to the machine's ceilings.

# The kernels' runs on all threads, in the instruction set that was counted.
roofline <- function(tables) {
  if (is.null(tables$instructions)) {
    return(NULL)
  }
  cores <- max(tables$times$threads)
  ceilings <- tables$machine[threads == cores, list(isa, lanes, peak = operations, flow = bytes)]
  runs <- tables$times[image == "usual" & threads == cores]
  points <- ceilings[runs[tables$instructions, on = c("kernel", "isa")], on = "isa"]
  points[, c("intensity", "rate") := list(operations / bytes, operations * voxels / seconds)]
  points[, share := rate / pmin(peak, intensity * flow)]
  # What the peak would be if every vector instruction of the kernel were a multiply-add.
  points[, busy := 2 * lanes * (fused + plain + shuffling) * voxels / seconds / peak][]
}

roofline_figure <- function(points) {
  ridge <- points[1, peak / flow]
  span <- range(points$intensity, ridge) * c(0.5, 2)
  roof <- data.table(intensity = c(span[1], ridge, span[2]))
  roof[, rate := pmin(points$peak[1], intensity * points$flow[1])]
  ggplot(points, aes(intensity, rate / 1e9)) +
    geom_line(data = roof, linewidth = 0.5) +
    geom_line(aes(y = rate / 2e9), roof, linewidth = 0.3, linetype = "dashed") +
    geom_point(aes(shape = kernel), size = 2, colour = line_colours[2]) +
    scale_shape_manual(NULL, values = c(16, 0, 3, 17, 15, 1, 2, 5, 4), breaks = points$kernel) +
    scale_x_log10("operations per byte", labels = scales::label_comma(drop0trailing = TRUE)) +
    scale_y_log10("operations per ns") +
    report_theme()
}

write_roofline <- function(points, path) {
  cells <- points[, list(kernel, significant(operations), bytes, significant(seconds),
                         fifelse(intensity * flow < peak, "memory", "arithmetic"), percent(share),
                         percent(fused / (fused + plain + shuffling)), percent(busy))]
  header <- c("Kernel", "Operations", "Bytes", "Time (s)", "Roof", "Reached", "Fused", "Busy")
  write_table(list(cells), header, "lrrrlrrr", path)
}

roofline_macros <- function(points) {
  if (is.null(points)) {
    return(list(counted = FALSE))
  }
  list(counted = TRUE, isa = toupper(points$isa[1]), peak = fixed(points$peak[1] / 1e9, 0),
       flow = fixed(points$flow[1] / 1e9, 0), kernels = nrow(points),
       halves = sum(points$share >= 0.5))
}
