"""An estimator from R: fracdiff's maximum likelihood estimate of d."""

import subprocess
from functools import cache

import mcrep

# R reads a series on each line, and answers on one line. An edit here outdates the cached fits.
R_CODE = """
input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  x <- scan(text = line, quiet = TRUE)
  answer <- tryCatch(
    sprintf("%.17g", fracdiff::fracdiff(x)$d),
    error = function(e) gsub("[[:space:]]+", " ", conditionMessage(e))
  )
  cat("ANSWER", answer, fill = 1e6)
  flush(stdout())
}
"""


@cache
def r():
    """One R for each worker, since starting it takes longer than a fit."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(["Rscript", "-e", R_CODE], text=True, **pipes)


@mcrep.estimator("fracdiff")
def fracdiff(x):
    print(*x.tolist(), file=r().stdin, flush=True)
    answer = next(line for line in r().stdout if line.startswith("ANSWER"))
    try:
        return {"d": float(answer.removeprefix("ANSWER"))}
    except ValueError:
        raise RuntimeError(answer.removeprefix("ANSWER")) from None
