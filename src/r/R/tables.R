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

write_columns <- function(columns, path) {
  quoted <- function(text) paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"")
  cells <- lapply(columns, function(column) quoted(as_text(column)))
  if (length(unique(lengths(cells))) != 1) refuse("a table needs columns, all of one length")
  header <- paste(quoted(enc2utf8(names(columns))), collapse = ",")
  writeLines(c(header, do.call(paste, c(unname(cells), sep = ","))), path, useBytes = TRUE)
}

# The column that an argument names or, failing that, the first with one of the usual headers.
column_for <- function(data, name, headers) {
  at <- if (is.null(name)) which(tolower(names(data)) %in% headers) else which(names(data) %in% name)
  if (is.list(data) && length(at) > 0 && length(name) <= 1) data[[at[1]]]
}

# A row for each unit and a column for each assignment, as randomizr and ri2 make it.
write_permutations <- function(permutations, probabilities, units, path) {
  columns <- lapply(seq_len(nrow(permutations)), function(unit) permutations[unit, ])
  if (!is.null(units) && length(units) != length(columns)) {
    refuse(sprintf("the permutation matrix has %d rows, for %d units", length(columns), length(units)))
  }
  names(columns) <- as_text(if (is.null(units)) seq_along(columns) else units)
  write_columns(c(columns, if (!is.null(probabilities)) list(probability = probabilities)), path)
}

with_ordered_arms <- function(data, options) {
  treatment <- column_for(data, options[["treatment"]], c("treatment", "z", "arm"))
  is_observed <- !is.null(options[["sharp_null"]]) && !isFALSE(options[["sharp_null"]])
  if (is.factor(treatment) && is_observed && is.null(options[["arms"]])) {
    options[["arms"]] <- levels(droplevels(treatment))
  }
  options
}

run_on_table <- function(job, data, expression, options) {
  files <- c(table = tempfile("table", fileext = ".csv"), design = tempfile("design", fileext = ".csv"))
  on.exit(unlink(files))
  if (is.matrix(options[["design"]])) options[c("assignments", "design")] <- list(options[["design"]], "any")
  if (is.matrix(options[["assignments"]])) {
    units <- column_for(data, options[["unit"]], c("unit", "id"))
    write_permutations(options[["assignments"]], options[["probabilities"]], units, files[["design"]])
    options[c("assignments", "probabilities")] <- list(files[["design"]], NULL)
  }
  if (is.character(data) && length(data) == 1) {
    return(run(job, c(path.expand(data), expression), options))
  }
  if (!is.list(data) || is.null(names(data))) refuse("a table is a data frame, a list of columns or a path")
  write_columns(as.list(data), files[["table"]])
  run(job, c(files[["table"]], expression), with_ordered_arms(data, options))
}
