# Data frames and permutation matrices, as the files that the command reads.

# The shortest decimal that reads back as the same number.
shortest_decimal <- function(numbers) {
  text <- sprintf("%.15g", numbers)
  for (digits in 16:17) {
    inexact <- is.finite(numbers) & suppressWarnings(as.numeric(text)) != numbers
    text[inexact] <- sprintf("%.*g", digits, numbers[inexact])
  }
  text
}

as_text <- function(values) {
  text <- if (is.double(values) && !is.object(values)) shortest_decimal(values) else as.character(values)
  enc2utf8(ifelse(is.na(values), "NA", text))
}

# A matrix or a data frame within a data frame becomes the columns `x_1`, `x_2` and so on.
flat_columns <- function(data) {
  parts <- function(name, column) {
    if (length(dim(column)) != 2) return(structure(list(column), names = name))
    inner <- lapply(seq_len(ncol(column)), function(at) if (is.list(column)) column[[at]] else column[, at])
    labels <- if (is.null(colnames(column))) seq_along(inner) else colnames(column)
    flat_columns(structure(inner, names = if (length(inner) == 1) name else sprintf("%s_%s", name, labels)))
  }
  do.call(c, unname(Map(parts, names(data), as.list(data))))
}

# Gives the line that each row starts on, since a cell may hold line breaks.
write_columns <- function(columns, path) {
  cells <- lapply(columns, function(column) quoted(as_text(column)))
  if (length(unique(lengths(columns))) != 1) refuse("a table needs columns, all of one length")
  rows <- if (length(columns[[1]]) > 0) do.call(paste, c(unname(cells), sep = ","))
  lines <- c(listed(names(columns)), rows)
  writeLines(lines, path, useBytes = TRUE)
  heights <- 1 + nchar(gsub("[^\n]", "", gsub("\r\n?", "\n", lines, useBytes = TRUE), useBytes = TRUE))
  1 + cumsum(heights)[-length(lines)]
}

# The same text, with the lines of a temporary file counted as the rows or columns that they came from.
in_places <- function(text, starts, place) {
  text <- sub(", line 1([,:])", "\\1", text)
  found <- gregexpr("(?<=, |on |from )line [0-9]+", text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), function(lines) {
    sprintf("%s %d", place, findInterval(as.numeric(substring(lines, 6)), starts))
  })
  text
}

# A header as the command compares it.
folded <- function(header) tolower(gsub("[[:space:]]+", " ", trimws(header)))

unit_labels <- function(columns, name) {
  at <- which(folded(names(columns)) %in% if (is.null(name)) c("unit", "id") else folded(name))
  if (length(at) > 0) as_text(columns[[at[1]]])
}

# A row for each unit and a column for each assignment, as randomizr and ri2 make it.
write_permutations <- function(permutations, probabilities, units, path) {
  if (!is.null(units) && length(units) != nrow(permutations)) {
    refuse(sprintf("the permutation matrix has %d rows, for %d units", nrow(permutations), length(units)))
  }
  if (!is.null(probabilities) && length(probabilities) != ncol(permutations)) {
    refuse(sprintf("there are %d `probabilities`, for %d columns", length(probabilities), ncol(permutations)))
  }
  columns <- lapply(seq_len(nrow(permutations)), function(unit) permutations[unit, ])
  if (is.null(units)) units <- seq_along(columns)
  # The command matches rows that are named for the units, in whatever order they are.
  is_named <- !anyDuplicated(units) && setequal(rownames(permutations), units)
  names(columns) <- if (is_named) rownames(permutations) else units
  write_columns(c(columns, if (!is.null(probabilities)) list(probability = probabilities)), path)
}

# The levels of the factors that may be treatments. Those of every factor could overflow a command line.
treatment_levels <- function(columns, treatment) {
  named <- as.character(unlist(treatment))
  wanted <- if (is.null(treatment)) c("treatment", "z", "arm") else c(named, unlist(strsplit(named, ",")))
  factors <- Filter(is.factor, columns[folded(names(columns)) %in% folded(wanted)])
  lapply(factors, function(column) levels(droplevels(column)))
}

run_on_table <- function(job, data, expression, options) {
  files <- c(table = tempfile("table", fileext = ".csv"), design = tempfile("design", fileext = ".csv"))
  on.exit(unlink(files))
  columns <- rows <- assignments <- NULL
  if (!is.character(data) || length(data) != 1) {
    if (!is.list(data) || is.null(names(data))) refuse("a table is a data frame, a list of columns or a path")
    columns <- flat_columns(data)
    rows <- write_columns(columns, files[["table"]])
    options <- c(list(categories = treatment_levels(columns, options[["treatment"]])), options)
  }
  if (is.matrix(options[["design"]])) options[c("assignments", "design")] <- list(options[["design"]], "any")
  if (is.matrix(options[["assignments"]])) {
    units <- unit_labels(columns, options[["unit"]])
    permutations <- options[["assignments"]]
    assignments <- write_permutations(permutations, options[["probabilities"]], units, files[["design"]])
    options[c("assignments", "probabilities")] <- list(files[["design"]], NULL)
  }
  reworded <- function(text) {
    if (startsWith(text, files[["table"]])) text <- in_places(text, rows, "row")
    if (startsWith(text, files[["design"]])) {
      text <- sub(", column `probability`", ", `probabilities`", text, fixed = TRUE)
      text <- in_places(sub(", column `", ", unit `", text, fixed = TRUE), assignments, "column")
    }
    text <- gsub(files[["table"]], "the data frame", text, fixed = TRUE)
    gsub(files[["design"]], "the permutation matrix", text, fixed = TRUE)
  }
  path <- if (is.null(columns)) path.expand(data) else files[["table"]]
  found <- run(job, c(path, expression), options, reworded)
  if (!is.null(columns) && !is.null(found$table)) {
    found$table$notes <- lapply(found$table$notes, in_places, rows, "row")
  }
  found
}
