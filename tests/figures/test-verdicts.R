# The rules that turn results into verdicts, and text into LaTeX.

test_that("a verdict follows from the test and the data's origin", {
  verdict <- function(holds, origin) verdict_of(finding("x", holds, origin))
  expect_identical(
    c(verdict(TRUE, "original"), verdict(TRUE, "paper"), verdict(TRUE, "simulated"),
      verdict(TRUE, "stand-in"), verdict(FALSE, "original"), verdict_of(untested("needs-gpu"))),
    c("reproduced", "reproduced", "supported", "supported", "not-reproduced", "needs-gpu")
  )
  expect_identical(weakest_origin(c("original", "stand-in", "simulated")), "stand-in")
})

test_that("NaN, an empty result and a claim without a test are errors", {
  expect_error(finding("x", is_within(NaN, 1, 0.1), "original"), "neither")
  expect_error(finding("x", is_within(numeric(), 1, 0.1), "original"), "neither")
  path <- tempfile()
  writeLines(c("a,mse", "1,nan"), path)
  expect_error(read_table(path), "NaN")
  expect_error(judge(data.table(id = c("s.a", "s.b")), list(a = untested("x")), "quick"), "in: b")
})

test_that("a published value is found by its key, and an unknown key is an error", {
  published <- published_in(data.table(id = c("a.one", "a.two"), published = c("1", "2.5")),
                            as.numeric)
  expect_identical(published("two"), 2.5)
  expect_error(published("three"), "0 rows match claim=three")
})

test_that("results in an unknown format are refused", {
  folder <- tempfile()
  dir.create(folder)
  writeLines(c("format,profile", "2,quick"), file.path(folder, "run.csv"))
  expect_error(read_results(folder), "not in format 1")
})

test_that("a gzipped table is read like a plain one, infinities too", {
  folder <- tempfile()
  dir.create(folder)
  connection <- gzfile(file.path(folder, "a-b.csv.gz"), "w")
  writeLines(c("mse,mssim", "inf,-inf", "2,0.5"), connection)
  close(connection)
  writeLines("mse", file.path(folder, "empty.csv"))
  tables <- read_tables(folder)
  expect_equal(tables$a_b, data.table(mse = c(Inf, 2), mssim = c(-Inf, 0.5)))
  expect_identical(dim(tables$empty), 0:1)
})

test_that("a negative number gets a minus sign, and a zero none", {
  expect_identical(escape_latex(c(fixed(c(-0.5, -0.004), 2), "26-point, -3 at 1e-5")),
                   c("\\ensuremath{-}0.50", "0.00", "26-point, \\ensuremath{-}3 at 1e-5"))
})

test_that("text stays text in LaTeX", {
  expect_identical(escape_latex("\\input{x} 5%_&"), "\\textbackslash{}input\\{x\\} 5\\%\\_\\&")
})

test_that("the verdicts of Howison 2010 follow its results", {
  source_folder("figures/howison2010")
  paper <- read_tables("experiments/howison2010")
  holds <- function(change) {
    tables <- read_results("experiments/howison2010/recorded")
    change(tables)
    vapply(test_claims(analyse(tables, paper)), `[[`, NA, "holds")
  }
  # Results equal to the paper's make every tested claim hold, but for its slip in arithmetic.
  as_published <- function(tables) {
    tables$search[which.min(abs(mse - 234.868)), mse := 234.868]
    for (filter in c("bilateral", "diffusion")) {
      published <- paper[[paste0("published_", filter)]]
      tables[[filter]][, c("mse", "noisy_mse") := list(300, 234.868)]
      tables[[filter]][published, mse := paper_mse,
                       on = intersect(names(published), names(tables[[filter]]))]
    }
    tables$time_bilateral[, seconds := (2 * radius + 1)^3]
    tables$time_diffusion[, seconds := as.numeric(iterations)]
  }
  failing <- function(change) {
    names(which(!holds(function(tables) {
      as_published(tables)
      change(tables)
    })))
  }
  expect_identical(failing(identity), "stability")
  expect_identical(failing(function(tables) tables$time_bilateral[, seconds := radius^2]),
                   c("cubic", "stability"))
  expect_identical(failing(function(tables) tables$time_diffusion[, seconds := seconds + 1]),
                   c("linear", "stability"))
  expect_identical(
    failing(function(tables) tables$bilateral[radius == 2, mse := 150]),
    c("bilateral-mse", "bilateral-radius", "bilateral-setting", "filters-tie", "best-value",
      "stability")
  )
  expect_identical(failing(function(tables) tables$diffusion[mse == 300, mse := 150]),
                   c("diffusion-mse", "diffusion-setting", "filters-tie", "stability"))
})
