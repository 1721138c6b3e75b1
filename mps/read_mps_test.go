package mps

import "testing"

// twoColumns is six lines that state min x + 2y subject to x + y ≥ 0.
const (
	twoColumns      = "ROWS| N obj| G r|COLUMNS| x obj 1 r 1| y obj 2 r 1|"
	twoColumnsModel = "min +1x +2y; r: +1x +1y {0 +Inf}"
)

func mpsReadings() []reading {
	bounds := func(lines, want, warning string) reading {
		return reading{twoColumns + "BOUNDS|" + lines + "|ENDATA", twoColumnsModel + want, warning}
	}
	ranged := func(kind, width, want string) reading {
		return reading{"ROWS| " + kind + " r|COLUMNS| x r 1|RHS| b r 5|RANGES| w r " + width + "|ENDATA", "min; r: +1x " + want, ""}
	}
	marked := func(lines, want, warning string) reading {
		return reading{"ROWS| N obj|COLUMNS| m 'MARKER' 'INTORG'| x obj 1| m 'MARKER' 'INTEND'| y obj 1|BOUNDS|" + lines + "|ENDATA", "min +1x +1y; x whole " + want, warning}
	}
	sense := func(lines, want, warning string) reading {
		return reading{lines + "|ROWS| N obj|COLUMNS| x obj 3|RHS| b obj 4|QUADOBJ| x x -2|ENDATA", want + " +3x -1x*x -4", warning}
	}
	with := func(lines, want, warning string) reading {
		return reading{twoColumns + lines + "|ENDATA", want, warning}
	}
	const quadratic = "min +1x +2y +1x*x +3x*y +2y*y; r: +1x +1y {0 +Inf}"
	return []reading{
		sense("NAME a b|OBJSENSE| MAX", "max", ""),
		sense("OBJSENSE MAXIMIZE|NAME", "max", ""),
		sense("objsense|max", "max", ""),
		sense("OBJSEN|    Maximise", "max", ""),
		sense("OBJSENSE| MIN", "min", ""),
		sense("*SENSE:Maximize|NAME a", "max", "most solvers ignore it"),
		sense("*SENSE:Minimize|* a comment", "min", ""),

		ranged("G", "2", "{5 7}"), ranged("G", "-2", "{5 7}"),
		ranged("L", "2", "{3 5}"), ranged("L", "-2", "{3 5}"), ranged("L", "0", "{5 5}"),
		ranged("E", "2", "{5 7}"), ranged("E", "-2", "{3 5}"), ranged("E", "1e30", "{5 +Inf}"),

		bounds(" LO b x -1| UP b x 1D1", "; x {-1 10}", ""),
		bounds(" UP b x -1", "; x {-Inf -1}", "negative upper bound"),
		bounds(" UP b x -1| LO b x -3", "; x {-3 -1}", ""),
		bounds(" UP b x 0", "; x {0 0}", ""),
		bounds(" LO b x 0| UP b x -1", "; bounds of x: +1x {-Inf -1}", "above its upper bound"),
		bounds(" FX b x -2| FR b y", "; x {-2 -2}; y {-Inf +Inf}", ""),
		bounds(" UP b x 3| MI b x| MI b y", "; x {-Inf 3}; y {-Inf +Inf}", ""),
		bounds(" UP b x 3| PL b x", "", "given again"),
		bounds(" UP b x 3| UP b x 5", "; x {0 5}", `"x" is given again, so took the last`),
		bounds(" UP b x 3| UP b x 3", "; x {0 3}", ""),
		bounds(" FR b x| LO b x 1", "; x {1 +Inf}", "given again"),
		bounds(" UP b x 1| BV b x", "; x whole {0 1}", "given again"),
		bounds(" LO b x -3| SC b x 5", "; x {-3 5}", "negative lower bound"),
		bounds(" LO b x -5| SC b x -2", "; x {0 0} {-5 -2}", "negative lower bound"),
		bounds(" LO b x -1e30| UP b x 1e+30| UP b y Inf", "; x {-Inf +Inf}", ""),
		bounds(" BV b x| BV b y 1", "; x whole {0 1}; y whole {0 1}", ""),
		bounds(" LI b x 2| UI b y 3", "; x whole {2 +Inf}; y whole {0 3}", ""),
		bounds(" SC b x 5| LO b x 2| LO b y 1| SC b y", "; x {0 0} {2 5}; y {0 0} {1 +Inf}", ""),
		bounds(" SI b x 5| LO b x 2", "; x whole {0 0} {2 5}", ""),
		bounds(" SC b x 1| LO b x 2", "; x {0 0}", "can only be zero"),
		bounds(" UP x 4| FR y", "; x {0 4}; y {-Inf +Inf}", ""),
		bounds(" UP b x 4| UP c x 5| UP c y 5", "; x {0 4}", `BOUNDS vector "c"`),
		marked("", "{0 1}", "as binary"), marked(" PL b x", "{0 +Inf}", ""),
		marked(" LO b x 2", "{2 +Inf}", ""), marked(" UP b x 7", "{0 7}", ""),

		with("RHS| r 3 obj -1", "min +1x +2y +1; r: +1x +1y {3 +Inf}", ""),
		with("RHS|RHS r 3 $ a comment", "min +1x +2y; r: +1x +1y {3 +Inf}", ""),
		with("RHS| b r 3| c r 4", "min +1x +2y; r: +1x +1y {3 +Inf}", `RHS vector "c"`),
		with("RHS| b r 3| b r 4", "min +1x +2y; r: +1x +1y {4 +Inf}", "the last is used"),
		with("RHS| b r -1e30", "min +1x +2y; r: +1x +1y {-Inf +Inf}", ""),
		with("RANGES| w obj 1", twoColumnsModel, "no effect"),
		with(" x r 4", "min +1x +2y; r: +5x +1y {0 +Inf}", "added up"),
		with("QUADOBJ| x x 2| x y 3| y y 4", quadratic, ""),
		with("QSECTION obj| x x 2| y x 3| y y 4", quadratic, ""),
		with("QMATRIX| x x 2 y 3| y x 3| y y 4", quadratic, ""),
		with("QMATRIX| x x 2| x y 6| y y 4", quadratic, "not symmetric"),
		with("QUADOBJ| x x 2| x y 1| y y 4| x y 2", quadratic, "added up"),
		with("QUADOBJ| y y 4", "min +1x +2y +2y*y; r: +1x +1y {0 +Inf}", ""),
		with("SOS| S1 s|    y 1|    x 2| S1|    x", twoColumnsModel+"; s: 1 of [0 1]; sos2: 1 of [0]", ""),
		with("SOS| S1 SOS s 1|    s x 1|    s y:2| S1 empty", twoColumnsModel+"; s: 1 of [0 1]", ""),
		with("SOS| S1 SOS S2 1|    S2 x 1|    S2 y 2", twoColumnsModel+"; S2: 1 of [0 1]", ""),
		with(" S1 s 'MARKER' 'SOSORG'| a r 1| b r 1| e 'MARKER' 'SOSEND'| c r 0", "min +1x +2y; r: +1x +1y +1a +1b {0 +Inf}; s: 1 of [2 3]", ""),

		{"ROWS| N a| N b|COLUMNS| x a 1 b 2|RHS| v b 3|ENDATA", "min +1x", `left out "b"`},
		{"OBJNAME| b|ROWS| N a| N b|COLUMNS| x a 1 b 2|ENDATA", "min +2x", `left out "a"`},
		{"  NAME a|  ROWS|  N 1|  COLUMNS|  2 1 3|  ENDATA", "min +32", ""},
		{`NAME          FIXED
ROWS
 N  MY COST
 L  ROW 1     $ a comment
COLUMNS
    MARK 1    'MARKER'                 'INTORG'
    X 1       MY COST             1.   ROW 1              -2.           00000010
    MARK 2    'MARKER'                 'INTEND'
    X 2       MY COST             3.   $ a comment
              ROW 1               4.
RHS
              ROW 1               5.
BOUNDS
 UP BND 1     X 1                 6.
 MI           X 2
ENDATA`, "min +1X 1 +3X 2; ROW 1: -2X 1 +4X 2 {-Inf 5}; X 1 whole {0 6}; X 2 {-Inf +Inf}", ""},
	}
}

func mpsRejections() []rejection {
	with := func(lines, want string) rejection { return rejection{twoColumns + lines + "|ENDATA", want} }
	return []rejection{
		with("SOS| S2 s|    x 1", "line 8: SOS2 sets are not supported"),
		with("SOS| S3 s", `line 8: special ordered sets of type "S3"`),
		with(" S2 s 'MARKER' 'SOSORG'", "line 7: SOS2"),
		with("QCMATRIX r| x x 1", `line 8: row "r": quadratic constraints that are not convex`),
		with("QSECTION r| x x 1", `line 7: QSECTION "r": quadratic constraints`),
		with("CSECTION k 0.0 QUAD| x", "line 7: CSECTION: cones"),
		with("INDICATORS| IF r x 1", "line 7: INDICATORS: indicator"),
		with("LAZYCONS| L s", "line 7: LAZYCONS: lazy"),
		with("GENCONS| MAX g", "line 7: GENCONS: general"),
		with("PWLOBJ| x 1 1", "line 7: PWLOBJ: piecewise"),
		with("BRANCH| UP x", `line 7: the section "BRANCH" is unknown`),
		with("QUADOBJ| x y 1| y x 1", "line 9: QUADOBJ holds one triangle"),
		with("QUADOBJ| x y 1|QMATRIX", "line 9: QMATRIX follows QUADOBJ"),
		with("QUADOBJ| x z 1", `line 8: there is no column named "z"`),
		with(" z s 1", `line 7: there is no row named "s"`),
		with(" z r", "line 7"),
		with(" z r 1 obj", "line 7"),
		with(" z r 1,5", `line 7: "1,5" is not a number`),
		with(" z r NaN", `"NaN" is not a number`),
		with(" z r 1e30", "counts as infinite"),
		with("RHS| b r 1e30", `line 8: row "r" would have to be infinite`),
		with("BOUNDS| XX b x 1", `line 8: the bound type "XX"`),
		with("BOUNDS| UP b x", "line 8: \"UP b x\" is not a line of BOUNDS"),
		with("BOUNDS| UP b z 1", `no column named "z"`),
		with("BOUNDS| LO b x 1e30", "line 8: \"x\" must lie between"),
		with("SOS|    x 1", "before any set"),
		with("ENDATA|QMATRIX| x x 1", `line 8: "QMATRIX" follows ENDATA`),
		{twoColumns + "RHS", "line 7: the file ends without ENDATA"},
		{"ROWS| N a| L a", "line 3: there are two rows"},
		{"ROWS| N a 2 1 0 0", "line 2: multiple objectives"},
		{"ROWS| N a|ENDATA", "no variables"},
		{"OBJSENSE|ROWS", "line 2: OBJSENSE gives no sense"},
		{"OBJSENSE| UP", "give MAX or MIN"},
		{"OBJNAME r|" + twoColumns + "ENDATA", "no row of type N"},
	}
}

func TestReadMPS(t *testing.T)        { checkReadings(t, mpsReadings()) }
func TestReadMPSRejects(t *testing.T) { checkRejections(t, mpsRejections()) }
