\name{neyman}
\alias{neyman}
\alias{neyman_assignments}
\alias{neyman_check}
\alias{neyman_derive}
\alias{neyman_dist}
\alias{neyman_eval}
\alias{neyman_notation}
\alias{neyman_prove}
\alias{neyman_repair}
\title{Check, Prove and Derive the Formulas of Randomized Experiments}
\description{
  Each function runs one job of the \command{neyman} command, in exact rational arithmetic. The command is
  found on the path, or through the option \code{neyman.command} or the variable \env{NEYMAN_COMMAND}.
}
\usage{
neyman_check(data, claims = "hss2015", ..., claim = NULL, notation = NULL)
neyman_prove(claims = "hss2015", ..., claim = NULL, notation = NULL)
neyman_repair(claims, ..., claim = NULL, notation = NULL)
neyman_notation(document)
neyman_derive(expression, ...)
neyman_eval(data, expression, ...)
neyman_dist(data, expression, ...)
neyman_assignments(data, ..., max_assignments = 1e6)
}
\arguments{
  \item{data}{A data frame or list of columns with a row for each unit, or the path of a table. A double is read
    as its shortest decimal. With \code{sharp_null}, the levels of a factor order the arms. If nothing
    that is asked reads an arm, it needs only the columns of \code{data}.}
  \item{claims}{Paths of documents or of claim files, or the names of bundled claim files.}
  \item{document}{The path of a \file{.tex}, \file{.Rnw}, \file{.md}, \file{.qmd}, \file{.Rmd} or \file{.ipynb} file.}
  \item{notation}{How to read a document: paths of notations, or the names of bundled ones. The default is the
    \file{.claims} file of the document's stem. Every function that takes \code{claims} takes this too.}
  \item{claim}{The names of the only claims to decide.}
  \item{expression}{An expression in the claim language, as a string.}
  \item{max_assignments}{The most assignments to list.}
  \item{...}{The command's other flags, with \code{_} for \code{-}, such as \code{sharp_null = TRUE} or
    \code{design = "fixed complete"}. The flag \code{--for} is \code{for_each}. \code{max_natural} is where a
    claim's \code{naturals} stop, outside a proof for all sizes.

    \code{arm_sizes} is matched to the arms by its names, and a list of them to the blocks by its names. Without
    names, they follow the order of the arms, and that in which the blocks first appear.
    \code{scores = c(ill = 0, cured = 1)} reads words as outcomes.

    \code{design} can also be a permutation matrix, with a row for each unit and a column for each assignment.
    Its columns are equally likely unless \code{probabilities} are given. For \code{neyman_check}, pass the matrix
    as \code{assignments}.}
}
\value{
  \code{neyman_eval} gives a \code{\link[gmp]{bigq}}, or a logical for a condition.

  \code{neyman_check}, \code{neyman_prove} and \code{neyman_repair} give a data frame with a row for each claim,
  and \code{print}, \code{plot} and knitr methods. Its attribute \code{passed} says whether the run passed, and
  \code{json} has the whole report, with a witness's \code{draws} and a bounded proof's \code{max_natural}.

  In a document, each link (an \code{=} or an inequality) is a row. It has the \code{file}, \code{line}, \code{column}
  and any notebook \code{cell} of its sign, its \code{tex}, and the \code{translation} that it was read as. If its
  verdict is \code{"unread"}, the column \code{unread} has the token in the way. \code{repair_file} is the file that its
  \code{repair} changes. The attribute \code{readings} is a data frame with a row for each reading of a link that has
  several, as an \code{"ambiguous"} one does. The attribute \code{documents} has a list for each document, with its
  \code{file} and the data frames \code{definitions}, \code{reads}, \code{undeclared} and \code{not_checked}.

  \code{neyman_notation} gives the draft of a notation as one string, for \code{writeLines}. Each line is a guess.

  \code{neyman_dist} gives a list of the \code{values}, their \code{probabilities}, the \code{mean}, the
  \code{variance}, and any \code{observed} value with its \code{tails}. It has \code{print} and \code{plot} methods.

  \code{neyman_derive} gives a list with the \code{formula}, its \code{definitions} and a claim file's \code{source}.

  \code{neyman_assignments} gives a list of the \code{permutations} and their \code{probabilities}.

  A refusal is an error of class \code{neyman_error}.
}
\examples{
if (nzchar(Sys.which("neyman"))) {
  trial <- data.frame(Z = c(1, 1, 0, 0), Y = c(4, 7, 1, 2))
  neyman_eval(trial, "p_value(D)", claims = "tests", sharp_null = TRUE)
}
}
