package experiments

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

// BenchmarkPALM reruns the tables of ALPA and penalty PALM, with pd and auto beside them.
func BenchmarkPALM(b *testing.B) {
	const effort = 0.1
	starts, large := max(1, int(setting(b, "PALM_STARTS", 1))), os.Getenv("PALM_LARGE") != ""
	for b.Loop() {
		fmt.Printf("\nUnder a method is its objective over the best known value, and beside that its seconds on one thread. "+
			"The papers take the best of ten starts; the local methods here have %d, and `auto` has an effort of %g.\n", starts, effort)
		if !large {
			fmt.Println("The cases with 1,319 assets are left out.")
		}
		for _, t := range []struct{ kind, method string }{{"short", "alpa"}, {"cost", "alpa"}, {"long", "ppalm"}} {
			cases := slices.DeleteFunc(readCases(b, t.kind), func(c orlibCase) bool { return c.file == "indtrack7" && !large })
			methods := []ellzero.Options{
				{Method: t.method, Starts: starts, Threads: 1}, {Method: "pd", Starts: starts, Threads: 1}, {Effort: effort, Threads: 1},
			}
			cells := make([]string, len(cases))
			parallel.For(2, len(cases), func(i int) {
				for _, o := range methods {
					switch r, err := ellzero.Solve(b.Context(), cases[i].problem, o); {
					case err != nil:
						b.Errorf("%v: %v", cases[i], err)
					case r.X == nil:
						cells[i] += fmt.Sprintf(" No point | %.2f |", r.Elapsed.Seconds())
					default:
						cells[i] += fmt.Sprintf(" %.3f | %.2f |", r.Objective/cases[i].best, r.Elapsed.Seconds())
					}
				}
			})
			fmt.Printf("\n%s:\n", orlibKinds[t.kind].title)
			printHeader("n", orlibKinds[t.kind].parameter, "Best known", "The paper", "`"+t.method+"`", "s", "`pd`", "s", "`auto`", "s")
			for i, c := range cases {
				fmt.Printf("| %d | %s | %.4e | %.3f |%s\n", c.problem.Dim, c.value, c.best, c.published/c.best, cells[i])
			}
		}
	}
}
