package experiments

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
)

// provedGap is ellzero's default gap, which the peers get too.
const provedGap = 1e-4

func printHeader(columns ...string) {
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}

func mustRun(b *testing.B, p *model.Problem, o ellzero.Options) *ellzero.Result {
	b.Helper()
	result, err := ellzero.Solve(b.Context(), p, o)
	if err != nil {
		b.Fatal(err)
	}
	return result
}

// setting returns a positive number from the environment.
func setting(b *testing.B, name string, otherwise float64) float64 {
	b.Helper()
	text := os.Getenv(name)
	if text == "" {
		return otherwise
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v > 0 && v <= 1e6) {
		b.Fatalf("%s is %q: give a positive number up to a million", name, text)
	}
	return v
}

func seconds(b *testing.B, name string, otherwise float64) time.Duration {
	b.Helper()
	return time.Duration(setting(b, name, otherwise) * float64(time.Second))
}

// chosen keeps the cases whose names match the regular expression in CASES.
func chosen[Case any](b *testing.B, cases []Case, name func(Case) string) []Case {
	b.Helper()
	pattern, err := regexp.Compile(os.Getenv("CASES"))
	if err != nil {
		b.Fatalf("CASES: %v", err)
	}
	cases = slices.DeleteFunc(cases, func(c Case) bool { return !pattern.MatchString(name(c)) })
	if len(cases) == 0 {
		b.Skipf("no case matches CASES=%s", pattern)
	}
	return cases
}

func milliseconds(d time.Duration) float64 { return 1e3 * d.Seconds() }

// timed returns the result of a solve and the time of the whole call.
func timed(b *testing.B, p *model.Problem, o ellzero.Options) (*ellzero.Result, time.Duration) {
	b.Helper()
	began := time.Now()
	result := mustRun(b, p, o)
	return result, time.Since(began)
}

func median(v []float64) float64 {
	v = slices.Sorted(slices.Values(v))
	return (v[(len(v)-1)/2] + v[len(v)/2]) / 2
}

// export writes the mixed-integer form of p and returns its path.
func export(b *testing.B, p *model.Problem, o mps.WriteOptions) string {
	b.Helper()
	var text bytes.Buffer
	if _, err := (&mps.Model{Problem: p}).Write(&text, o); err != nil {
		b.Fatal(err)
	}
	if o.LP {
		return temporary(b, "model.lp", text.Bytes())
	}
	return temporary(b, "model.mps", text.Bytes())
}

func temporary(b *testing.B, name string, content []byte) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

// timesFaster is the ratio of the times to proof, or a floor on it if the peer gave none.
func timesFaster(ours time.Duration, theirs peers.Result) string {
	ratio := theirs.Seconds / ours.Seconds()
	switch {
	case theirs.Status == "optimal" && ratio < 10:
		return fmt.Sprintf("%.2g", ratio)
	case theirs.Status == "optimal":
		return fmt.Sprintf("%.0f", ratio)
	}
	return fmt.Sprintf("Over %.0f", math.Floor(ratio))
}

func execute(b *testing.B, program string, args ...string) string {
	b.Helper()
	out, err := exec.CommandContext(b.Context(), program, args...).CombinedOutput()
	if err != nil {
		b.Fatalf("%s: %v\n%s", filepath.Base(program), err, out)
	}
	return string(out)
}
