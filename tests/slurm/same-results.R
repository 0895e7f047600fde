# Fails unless two folders hold the same tables, apart from what a clock or a memory gauge gave.
folders <- commandArgs(TRUE)
tables <- lapply(folders, list.files, pattern = "[.]csv$", recursive = TRUE)
stopifnot(length(tables[[1]]) > 0, identical(tables[[1]], tables[[2]]))

measured <- "seconds|measuring|fastest|slowest|peak_mb|^date$"
untimed <- function(folder, name) {
  table <- data.table::fread(file.path(folder, name), colClasses = "character", sep = ",")
  as.data.frame(table)[!grepl(measured, names(table))]
}
compared <- grep("peers/machine", tables[[1]], invert = TRUE, value = TRUE)
is_same <- function(name) identical(untimed(folders[1], name), untimed(folders[2], name))
differing <- Filter(Negate(is_same), compared)
cat(length(compared), "tables compared;", length(differing), "differ", differing, "\n")
quit(status = length(differing) > 0)
