package mps

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

func lpReadings() []reading {
	objective := func(text, want, warning string) reading { return reading{text + "|End", want, warning} }
	row := func(text, want string) reading { return reading{"min|st|" + text + "|end", "min; " + want, ""} }
	declared := func(text, want, warning string) reading {
		return reading{"Minimize| x + y|Subject To|" + text + "|End", "min +1x +1y" + want, warning}
	}
	return []reading{
		objective(`\ a comment|MAXIMIZE \ another| profit: 3x-2.5e-1y+.5 e1 + 4`, "max +3x -0.25y +0.5e1 +4", ""),
		objective("min -x - -y + x + x + 2 - 3", "min +1x +1y -1", ""),
		objective("Minimum| obj:|+2|x|+|y", "min +2x +1y", ""),
		objective("min| x[1,-2] + y(a_b) + z#1.a/b + 2ex", "min +1x[1,-2] +1y(a_b) +1z#1.a/b +2ex", ""),
		objective("min| x + [ 2 x ^ 2 + 6 x * y + 4 y^2 ] / 2 + 1", "min +1x +1x*x +3x*y +2y*y +1", ""),
		objective("max| - [x*x + x * y + y * x]/2|+ [ ] / 2", "max -0.5x*x -1x*y", ""),
		objective("min| [ q[1] * q[2]]/2", "min +0.5q[1]*q[2]", ""),
		objective("min| 2(x + y)", "min +2(x +1y)", "parentheses do not group"),
		objective("min| x + nan", "min +1x +1nan", `took "nan"`),

		row("a: x + y <= 1| b: x =< 2 c: x < 3", "a: +1x +1y {-Inf 1}; b: +1x {-Inf 2}; c: +1x {-Inf 3}"),
		row("x >= -1|-x => 2|3 x > 3|x = + 4", "c1: +1x {-1 +Inf}; c2: -1x {2 +Inf}; c3: +3x {3 +Inf}; c4: +1x {4 4}"),
		row("r: -2 <= x - y + 1 <= 5| s: 5 >= 2 x >= 1| t: 1 <= x", "r: +1x -1y {-3 4}; s: +2x {1 5}; t: +1x {1 +Inf}"),
		row("r: x|+ y|+ 2 x|>=|1", "r: +3x +1y {1 +Inf}"),
		row("r: 0 x >= 1| s: >= 2| t: 0 <= 3| 7: x <= 1e30", "r: {1 +Inf}; s: {2 +Inf}; t: {-Inf 3}; 7: +1x {-Inf +Inf}"),
		row("r: 2 <= x <= 1", "r: +1x {2 +Inf}; upper side of r: +1x {-Inf 1}"),
		row("st + x >= 1|bound - x >= 2|gen >= 3|bin: max = 4", "c1: +1st +1x {1 +Inf}; c2: +1bound -1x {2 +Inf}; c3: +1gen {3 +Inf}; bin: +1max {4 4}"),
		row("r: gen + end >= 1|Bounds|gen free|Generals| end", "r: +1gen +1end {1 +Inf}; gen {-Inf +Inf}; end whole {0 +Inf}"),

		declared("Bounds| -1 <= x <= 2| y = 3", "; x {-1 2}; y {3 3}", ""),
		declared("Bounds| x Free| -INF <= y| y <= 1| y <= 2", "; x {-Inf +Inf}; y {-Inf 2}", ""),
		declared("Bound| 4 >= x| -infinity <= y <= +1e30| z >= 1", "; x {0 4}; y {-Inf +Inf}; z {1 +Inf}", ""),
		declared("Bounds| x <= -1", "; bounds of x: +1x {-Inf -1}", "above its upper bound"),
		declared("Generals| x|Binaries| y", "; x whole {0 +Inf}; y whole {0 1}", ""),
		declared("Bounds| x = 1|Bin x y", "; x whole {1 1}; y whole {0 1}", ""),
		declared("Bounds| x <= 5|Binary| x", "; x whole {0 1}", "narrowed"),
		declared("Integers| z", "; z whole {0 +Inf}", "check its spelling"),
		declared("Bounds| 2 <= x <= 5| -3 <= y <= -1|gen| x|Semi-Continuous| x y", "; x whole {0 0} {2 5}; y {0 0} {-3 -1}", ""),
		declared("binary|general|semi", "", ""),
		declared("SOS| s: S1:: x:1 y : -2| S1 ::| y:1", "; s: 1 of [0 1]; sos2: 1 of [1]", ""),
	}
}

func lpRejections() []rejection {
	with := func(lines, want string) rejection { return rejection{"min| x|st|" + lines + "|end", want} }
	return []rejection{
		with("SOS| s: S2:: x:1", "line 5: SOS2 sets are not supported"),
		with("r: x|+ [ x ^ 2 ] >= 1", `line 5: row "r": quadratic constraints that are not convex`),
		with("r: [ x ^ 2 ] = 1", `line 4: row "r": quadratic constraints that are not convex`),
		with("r: [ x * y ] <= 1", `line 4: row "r": quadratic constraints that are not convex`),
		with("r: [ x ^ 2 + 2.001 x * y + y ^ 2 ] <= 1", `line 4: row "r": quadratic constraints that are not convex`),
		with("r: b = 1 -> x <= 1", "line 4: indicator"),
		with("r: b = 1 <-> x <= 1", "line 4: indicator"),
		with("Lazy Constraints| x <= 1", "line 4: lazy"),
		with("User Cuts| x <= 1", "line 4: user cuts"),
		with("Generals| x|General Constraints| g: y = MAX ( x )", "line 6: general constraints"),
		with("PWLObj| x: (1, 1)", "line 4: piecewise"),
		with("Maximize| x", "line 4: multiple objectives"),
		with("r: x >= 2 y| + z >= 1", `line 4: "y" follows the right-hand side`),
		with("r: x >= y", `line 4: found "y"; put a number`),
		with("r: x y >= 1", `line 4: found "y"`),
		with("r: x + >= 1", `line 4: found ">="; put a variable`),
		with("r: x + y| s: x >= 1", `line 5: found "s"`),
		with("r: 1 <= x >= 0", "line 4: the two relations"),
		with("r: 1,5x >= 1", "decimal point"),
		with("r: 2\u00a0x >= 1", "typographic"),
		with("r: −x >= 1", "typographic"),
		with("r: 1.2.3 x >= 1", `"1.2.3" is not a number`),
		with("r: 1e400 x >= 1", "counts as infinite"),
		with("r: x >= inf", `line 4: row "r" would have to be infinite`),
		with("Bounds| 2 x <= 1", `line 5: found "2"`),
		with("Bounds| x <= -inf", `line 5: "x" must lie between`),
		with("SOS| x:1", "before any set"),
		with("end| x >= 1", `line 5: "x" follows End`),
		{"min| bin|st| c: bin >= 1|end", `line 2: "bin" could be a variable`},
		{"min| x + 2|gen|st| c: gen >= 1|end", `line 3: "gen" could be a variable`},
		{"min| x|st| x >= 1", "line 4: the file ends without End"},
		{"min| [ x ^ 2 ]|end", "line 2: the objective's ] is not followed by / 2"},
		{"min| [ x ^ 3 ] / 2|end", "the power 2"},
		{"min| 2 [ x ^ 2 ] / 2|end", "a number stands before ["},
		{"min| x ^ 2|end", "outside brackets"},
		{"Minimize multi-objectives| a: x", "line 1: multiple objectives"},
		{"max: 3x + 2y;", "lp_solve"},
		{"date,price", "neither MPS"},
	}
}

func TestReadLP(t *testing.T)        { checkReadings(t, lpReadings()) }
func TestReadLPRejects(t *testing.T) { checkRejections(t, lpRejections()) }

func TestVariablesSpeltLikeKeywords(t *testing.T) {
	keywords := slices.Concat(slices.Collect(maps.Keys(lpSections)), slices.Collect(maps.Keys(lpRefusals)), slices.Collect(maps.Keys(objectiveSenses)))
	for _, word := range keywords {
		names := strings.Fields(strings.ReplaceAll(word, "-", " "))
		file := func(indent string) *strings.Reader {
			return strings.NewReader(fmt.Sprintf("Minimize\nOBJ: y + %s\nSubject To\nc: y >= 1\nGenerals\n%s%s\n%[2]sy\nEnd\n",
				strings.Join(names, " + "), indent, strings.Join(names, " ")))
		}
		check := func(m *Model, err error) {
			t.Helper()
			if err != nil {
				t.Fatalf("%s: %v", word, err)
			}
			for j := range len(names) + 1 {
				if !m.Problem.IsInteger(j) || !m.Problem.Domain(j).Contains(2) {
					t.Fatalf("%s was read as %s", word, spelled(m))
				}
			}
		}
		if m, err := Read(file("")); err == nil {
			check(m, err)
		} else if !strings.Contains(err.Error(), `line 6: "`+names[0]) {
			t.Errorf("%s: %v", word, err)
		}
		m, err := Read(file(" "))
		check(m, err)
		for _, lp := range []bool{true, false} {
			var written bytes.Buffer
			_, err := m.Write(&written, WriteOptions{LP: lp})
			check(m, err)
			check(Read(&written))
		}
	}
}
