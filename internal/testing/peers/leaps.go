package peers

import (
	"os/exec"
	"strconv"
	"testing"
	"time"
)

// Leaps regresses the last column of a CSV file on the best subset of the others,
// for each size up to k. It needs R and its package leaps. Each objective is half
// the residual sum of squares, and Seconds is that of all sizes together.
func Leaps(tb testing.TB, path string, k int) []Result {
	const cure = "install the Debian package r-cran-leaps"
	rscript := need(tb, "Rscript", cure)
	if exec.CommandContext(tb.Context(), rscript, "-e", "library(leaps)").Run() != nil {
		tb.Skip("R's leaps is absent: " + cure)
	}
	return results(tb, exec.CommandContext(tb.Context(), rscript, driver(tb, "leaps.R"), path, strconv.Itoa(k)), k, time.Hour)
}
