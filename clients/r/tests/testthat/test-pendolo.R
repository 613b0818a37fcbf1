nodes <- data.frame(id = c("001", "002", "003"), name = c("NA", "=1+1", "Brio"), population = c(1e5, 3000, 2000))
flows <- data.frame(origin = c("001", "002"), destination = c("002", "003"), count = c(400, 300))
scenario <- list(
  model = "sir", nodes = nodes, flows = flows, start = as.Date("2020-02-20"), days = 10, runs = 3,
  introduce = list(place = "001", compartment = "I", count = 20)
)
quietly <- function(call) suppressWarnings(call, classes = "pendolo_warning")

folder <- tempfile()
dir.create(folder)
setwd(folder)

test_that("tables have their types", {
  result <- quietly(pendolo::run(scenario, by = "node", no_report = TRUE))
  expect_identical(result$places$id, nodes$id)
  expect_identical(result$places$name, nodes$name)
  expect_type(result$runs$extinct, "logical")
  expect_identical(max(result$summary$date), as.Date("2020-03-01"))
  expect_identical(subset(result$summary, place == "001" & day == 0 & measure == "I")$mean, 20)
  expect_equal(result$headline$runs, 3)
})

test_that("flags take vectors, named vectors and logicals", {
  quietly(pendolo::run(
    model = "sir", population = 1e5, introduce = c("I=5", "R=7"), set = c(beta = 0, gamma = 0), days = 2, runs = 2,
    trajectories = TRUE, format = "gzip", no_report = TRUE, out = "still"
  ))
  last <- tail(pendolo::read_result("still")$trajectories, 1)
  expect_identical(c(last$S, last$I, last$R), c(99988, 5, 7))
})

test_that("a data frame is a case file", {
  counts <- data.frame(date = as.Date("2020-03-01") + 0:9, cases = c(3, 1))
  result <- quietly(pendolo::cases(counts, from = as.Date("2020-03-03"), no_report = TRUE))
  expect_identical(min(result$cases$date), as.Date("2020-03-03"))
})

test_that("an experiment holds a result for each scenario", {
  cut <- list("less-contact" = list(interventions = list(list(scale = c(beta = 0)))))
  result <- quietly(pendolo::experiment(c(scenario, list(scenarios = cut)), no_report = TRUE))
  expect_identical(result$less_contact$runs$final_size, c(20, 20, 20))
  expect_identical(subset(result$comparison, measure == "infections_averted")$in_scenario[1], 20)
})

test_that("figures are numbers and codes are text, whatever their names", {
  outcomes <- list(at_home = list(days = "I", above = 7))
  total <- quietly(pendolo::run(c(scenario, list(outcomes = outcomes)), set = c(gamma = 0), no_report = TRUE))$groups
  expect_identical(c(total$at_home[1], total$at_home_level[1]), c(11, 7))
  counties <- c("03", "11", "11")
  network <- quietly(pendolo::od_import(nodes = cbind(nodes, county = counties), flows = flows, no_report = TRUE))
  expect_identical(network$nodes$county, counties)
})

test_that("a notebook shows the report", {
  result <- quietly(pendolo::run(scenario, no_report = TRUE))
  expect_match(repr::repr_html(result), "^<pre>")
  pendolo::report(result)
  expect_match(repr::repr_html(result), '^<iframe [^<>]*srcdoc="[^"<>]*&lt;svg[^"<>]*"></iframe>$')
})

test_that("bad input raises the program's message", {
  expect_error(pendolo::run(scenario, set = c(bta = 1)), 'did you mean "beta"', class = "pendolo_input_error")
})

test_that("warnings and progress show", {
  Sys.setenv(PENDOLO_PROGRESS = "1")
  on.exit(Sys.unsetenv("PENDOLO_PROGRESS"))
  said <- evaluate_promise(pendolo::run(model = "sir", population = 100, runs = 2, no_report = TRUE))
  expect_match(said$warnings, "nobody is infected", all = FALSE)
  expect_match(said$messages, "Realizations", all = FALSE)
})

test_that("a missing program says how to get it", {
  found <- pendolo::program()
  on.exit(Sys.setenv(PENDOLO_BIN = found))
  Sys.setenv(PENDOLO_BIN = "nowhere")
  expect_error(pendolo::version(), "go install")
})

test_that("an interrupt stops the program", {
  script <- "pendolo::run(runs = 100000, workers = 1, out = 'long')"
  r <- processx::process$new(
    file.path(R.home("bin"), "Rscript"), c("-e", script),
    stderr = "|", env = c("current", R_TESTS = "", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  )
  while (!file.exists("long/checkpoint.bin") && r$is_alive()) Sys.sleep(0.05)
  r$interrupt()
  expect_match(r$read_all_error(), "--resume")
  expect_false(pendolo::read_result("long")$manifest$complete)
})

test_that("every command has a function", {
  below <- function(...) {
    listing <- strsplit(processx::run(pendolo::program(), c("__complete", ..., ""))$stdout, "\n")[[1]]
    sub("\t.*", "", grep("\t", listing, value = TRUE))
  }
  commands <- setdiff(c(below(), paste0("od_", below("od"))), c("od", "help", "completion"))
  expect_setequal(setdiff(getNamespaceExports("pendolo"), c("program", "read_result")), commands)
})
