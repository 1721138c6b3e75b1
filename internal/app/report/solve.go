package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/check"
)

// formatVersion rises when a JSON field is removed or changes its meaning.
const formatVersion = 1

// solveObject holds the JSON fields that every command shares.
type solveObject struct {
	Format       int              `json:"format"`
	Status       ellzero.Status   `json:"status"`
	Stop         ellzero.Stop     `json:"stop"`
	Objective    *float64         `json:"objective"`
	Bound        *float64         `json:"bound"`
	Gap          *float64         `json:"gap"`
	Seconds      float64          `json:"seconds"`
	FoundSeconds *float64         `json:"found_seconds"`
	Method       string           `json:"method"`
	Warnings     []string         `json:"warnings"`
	Conflict     []string         `json:"conflict,omitzero"`
	Counts       countsObject     `json:"counts,omitzero"`
	Residuals    *residualsObject `json:"residuals,omitempty"`
}

type countsObject struct {
	Iterations  int64 `json:"iterations,omitempty"`
	Moves       int64 `json:"moves,omitempty"`
	Nodes       int64 `json:"nodes,omitempty"`
	Projections int64 `json:"projections,omitempty"`
	Work        int64 `json:"work,omitempty"`
}

type residualsObject struct {
	Stationarity *float64 `json:"stationarity"`
	Feasibility  *float64 `json:"feasibility"`
}

func newSolveObject(r *ellzero.Result, spell setting.Spelling) solveObject {
	o := solveObject{
		Format: formatVersion, Status: r.Status, Stop: r.Stop, Method: r.Method,
		Objective: finite(r.Objective), Bound: finite(r.Bound), Gap: finite(r.Gap),
		Seconds: r.Elapsed.Seconds(), Warnings: spell.All(r.Warnings), Counts: countsObject(r.Counts),
	}
	if r.X != nil {
		o.FoundSeconds = new(r.FoundAt.Seconds())
	}
	if r.Status == ellzero.Infeasible {
		o.Conflict = append([]string{}, r.Conflict...)
	}
	if r.Residuals != nil {
		o.Residuals = &residualsObject{finite(r.Residuals.Stationarity), finite(r.Residuals.Feasibility)}
	}
	return o
}

// finite turns NaN and the infinities into null.
func finite(v float64) *float64 {
	if !check.IsFinite(v) {
		return nil
	}
	return &v
}

// nonzero turns a zero value into null.
func nonzero[T comparable](v T) *T {
	if v == *new(T) {
		return nil
	}
	return &v
}

// namedValues is a JSON object that keeps its order.
type namedValues []namedValue

type namedValue struct {
	name  string
	value float64
}

func (values namedValues) MarshalJSON() ([]byte, error) {
	b := bytes.NewBufferString("{")
	encoder := json.NewEncoder(b)
	encoder.SetEscapeHTML(false)
	for i, v := range values {
		if i > 0 {
			b.WriteByte(',')
		}
		if err := encoder.Encode(v.name); err != nil {
			return nil, err
		}
		b.WriteString(":" + numberCell(v.value))
	}
	return append(b.Bytes(), '}'), nil
}

// status writes what a solve established and why it ended.
func (p *page) status(r *ellzero.Result) {
	p.fact("Status", "%s", verdict(r))
	if r.X != nil {
		p.fact("Objective", "%s", standing(r.Objective, r.Bound, r.Gap))
	}
	p.fact("Solved by", "%s in %s (%s)", r.Method, seconds(r.Elapsed), r.Stop)
}

func verdict(r *ellzero.Result) string {
	switch r.Status {
	case ellzero.Optimal, ellzero.Infeasible, ellzero.Unbounded:
		return string(r.Status) + " (proved)"
	case ellzero.Feasible:
		return "feasible: meets every rule, but is not proved the best"
	}
	return "unknown: no solution found and none ruled out"
}

// remedy says what to try after a solve that found nothing and proved nothing.
func remedy(r *ellzero.Result) string {
	if r.Method != "auto" {
		return "Leave out " + setting.Name("method") + " to learn whether there is one."
	}
	switch r.Stop {
	case ellzero.StopMemory:
		return "More time will not help: give the variables closer bounds, or loosen a rule."
	case ellzero.StopNumerical:
		return "More time will not help: choose units that keep the numbers near 1, or loosen a rule."
	}
	return "Allow more time with " + setting.Name("time-limit") + ", or loosen a rule."
}

// telling reports whether a gap is known, and narrow enough to say how good a solution is.
func telling(gap float64) bool { return gap < wideGap }

// gapWords writes a gap as a figure if it is telling.
func gapWords(gap float64, format func(float64) string) string {
	if telling(gap) {
		return format(gap)
	}
	return "too wide to say how near the best this is"
}

func standing(objective, bound, gap float64) string {
	parts := []string{fmt.Sprintf("%.6g", objective)}
	if check.IsFinite(bound) {
		parts = append(parts, fmt.Sprintf("bound %.6g", bound))
	}
	if check.IsFinite(gap) {
		parts = append(parts, "gap "+gapWords(gap, gapPercent))
	}
	return strings.Join(parts, ", ")
}

// Progress returns one line on a solve that is under way.
func Progress(p ellzero.Progress) string {
	state := "looking for a first solution"
	if check.IsFinite(p.Objective) {
		gap := math.Abs((p.Objective - p.Bound) / p.Objective)
		if !telling(gap) {
			gap = nan // not worth its words on every line
		}
		state = "best " + standing(p.Objective, p.Bound, gap)
	}
	return fmt.Sprintf("%6.2f s  %s", p.Elapsed.Seconds(), state)
}
