package mps

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A lineReader steps through a text without copying it.
type lineReader struct {
	rest, line string
	number     int
	err        error
}

func (r *lineReader) next() bool {
	if r.rest == "" {
		return false
	}
	r.line, r.rest, _ = strings.Cut(r.rest, "\n")
	r.number++
	if len(r.line) > maxLineBytes {
		r.line, r.rest, r.err = "", "", atLine(r.number, pastLimit("bytes in a line", maxLineBytes))
	}
	return r.err == nil
}

func atLine(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

// unsupported is the refusal of a valid construct that a Problem cannot state.
type unsupported struct{ what, cure string }

func (u unsupported) Error() string        { return u.what + " are not supported; " + u.cure }
func (u unsupported) Is(target error) bool { return target == errors.ErrUnsupported }

const useGeneralSolver = "restate them with linear rows and binary variables, or use a general solver"

var (
	errSOS2         = unsupported{"SOS2 sets", useGeneralSolver}
	errIndicator    = unsupported{"indicator constraints", useGeneralSolver}
	errGeneral      = unsupported{"general constraints", useGeneralSolver}
	errPiecewise    = unsupported{"piecewise-linear terms", useGeneralSolver}
	errRowSection   = unsupported{"quadratic constraints in this section", "state them in QCMATRIX, with both triangles and no factor of 1/2"}
	errNonconvexRow = unsupported{"quadratic constraints that are not convex", "keep to one side, with a semidefinite matrix, or use a global or conic solver"}
	errCone         = unsupported{"cones", "use a conic solver"}
	errLazy         = unsupported{"lazy constraints", "move them to the ordinary rows"}
	errUserCuts     = unsupported{"user cuts", "remove them, or move them to the ordinary rows"}
	errScenarios    = unsupported{"scenarios", "write a file for each"}
	errObjectives   = unsupported{"multiple objectives", "combine them into one"}
)

// excerpt quotes a file's text for a message.
func excerpt(text string) string {
	const most = 60
	if text = strings.TrimSpace(text); len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "…"
	}
	return strconv.Quote(text)
}

func isBlank(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func skipBlanks(s string) string {
	for s != "" && isBlank(s[0]) {
		s = s[1:]
	}
	return s
}

// cutField splits off the first run of characters that are not blank.
func cutField(s string) (field, rest string) {
	s = skipBlanks(s)
	end := 0
	for end < len(s) && !isBlank(s[end]) {
		end++
	}
	return s[:end], s[end:]
}

const (
	infiniteBound  = 1e20 // a bound or right-hand side this large is open
	maxCoefficient = 1e30 // stands for infinity in every solver; below it, no sum overflows
)

// parseValue reads a decimal number or an infinity. Fortran's 1D3 is 1E3.
func parseValue(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		v, err = strconv.ParseFloat(strings.Replace(strings.ToLower(text), "d", "e", 1), 64)
	}
	if err != nil && !errors.Is(err, strconv.ErrRange) || math.IsNaN(v) || strings.IndexByte(text, '_') >= 0 {
		return 0, fmt.Errorf("%s is not a number; write one such as 1.5 or -2e3", excerpt(text))
	}
	return v, nil
}

func checkCoefficient(v float64) error {
	if math.Abs(v) >= maxCoefficient {
		return fmt.Errorf("the coefficient %g counts as infinite; scale the model", v)
	}
	return nil
}

func parseCoefficient(text string) (float64, error) {
	v, err := parseValue(text)
	if err != nil {
		return 0, err
	}
	return v, checkCoefficient(v)
}

// asBound turns a huge value into an infinity.
func asBound(v float64) float64 {
	if math.Abs(v) >= infiniteBound {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}
