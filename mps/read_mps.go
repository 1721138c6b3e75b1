package mps

import (
	"errors"
	"fmt"
	"strings"
)

// An mpsSection says how to read the lines under a header, or why not to.
type mpsSection struct {
	record  func(r *mpsReader, fields []string) error
	refusal error
	words   int // that may follow the header on its line
}

const anyWords = maxFields

var mpsSections = map[string]mpsSection{
	"NAME":     {words: anyWords},
	"OBJSENSE": {record: (*mpsReader).sense, words: 1},
	"OBJSENS":  {record: (*mpsReader).sense, words: 1},
	"OBJSEN":   {record: (*mpsReader).sense, words: 1},
	"OBJNAME":  {record: (*mpsReader).chooseObjective, words: 1},
	"ROWS":     {record: (*mpsReader).row},
	"COLUMNS":  {record: (*mpsReader).column},
	"RHS":      {record: (*mpsReader).rightSide},
	"RANGES":   {record: (*mpsReader).rowRange},
	"BOUNDS":   {record: (*mpsReader).bound},
	"SOS":      {record: (*mpsReader).orderedSet},
	"QUADOBJ":  {record: (*mpsReader).quadratic, words: 1},
	"QSECTION": {record: (*mpsReader).quadratic, words: 1},
	"QMATRIX":  {record: (*mpsReader).quadratic, words: 1},
	"QCMATRIX": {record: (*mpsReader).quadratic, words: 1},
	"ENDATA":   {},

	"CSECTION":    {refusal: errCone, words: anyWords},
	"INDICATORS":  {refusal: errIndicator},
	"LAZYCONS":    {refusal: errLazy},
	"DELAYEDROWS": {refusal: errLazy},
	"USERCUTS":    {refusal: errUserCuts},
	"MODELCUTS":   {refusal: errUserCuts},
	"GENCONS":     {refusal: errGeneral},
	"PWLOBJ":      {refusal: errPiecewise},
	"PWLNAM":      {refusal: errPiecewise},
	"PWLCON":      {refusal: errPiecewise},
	"SCENARIOS":   {refusal: errScenarios},
	"SETS":        {refusal: unsupported{"SETS sections", "write sets of type 1 in an SOS section"}},
}

type mpsReader struct {
	draft
	lineReader
	fixed   bool
	header  string // of the current section
	section mpsSection
	fields  [maxFields]string
	entries [2]rowEntry

	rowOf                   map[string]int // an index of rows, objectiveRow or freeRow
	sides                   []rowSides     // one per row
	current                 int            // the column being read, or −1
	inIntegers, inSet       bool           // between markers
	hasSense                bool
	quadraticRow            int // that of the current QCMATRIX
	hessianHeader           string
	rhs, ranges, boundsUsed vectorChoice
}

// readMPS reads text as free MPS, which most fixed files also are, and failing
// that by columns. Of two failures it reports the one that came later.
func readMPS(text string) (*Model, error) {
	var failure error
	reached := -1
	for _, fixed := range []bool{false, true} {
		r := &mpsReader{lineReader: lineReader{rest: text}, fixed: fixed, rowOf: map[string]int{}, current: -1}
		err := r.readSections()
		if err == nil {
			return r.complete(text)
		}
		if r.number > reached {
			failure, reached = err, r.number
		}
	}
	return nil, failure
}

func (r *mpsReader) readSections() error {
	for r.next() {
		if err := r.readLine(); err != nil {
			return atLine(r.number, err)
		}
	}
	if r.err == nil && r.header != "ENDATA" {
		return atLine(r.number, errors.New("the file ends without ENDATA, so it may be cut short; write it again"))
	}
	return r.err
}

func (r *mpsReader) readLine() error {
	if strings.HasPrefix(r.line, "*") {
		return r.comment()
	}
	fields := splitFree(r.fields[:0], r.line)
	if len(fields) == 0 || fields[0] == "*" {
		return nil
	}
	if r.header == "ENDATA" {
		return fmt.Errorf("%s follows ENDATA; move it before ENDATA or remove it", excerpt(r.line))
	}
	// Some writers indent headers, and some do not indent records.
	if flush := !isBlank(r.line[0]); flush || len(fields) == 1 && r.header != "SOS" && r.header != "OBJNAME" || r.header == "" {
		header := strings.ToUpper(fields[0])
		section, known := mpsSections[header]
		if known && len(fields) <= 1+section.words && (header != "NAME" || len(r.rowOf) == 0) {
			return r.begin(header, section, fields[1:])
		}
		if flush && len(fields) == 1 && !r.inPreamble() {
			return fmt.Errorf("the section %s is unknown; remove it, or indent the line if it is data", excerpt(fields[0]))
		}
	}
	if r.section.record == nil {
		return fmt.Errorf("%s is in no section; put a header such as ROWS before it", excerpt(r.line))
	}
	if r.fixed && !r.inPreamble() && !strings.Contains(r.line, "'MARKER'") {
		var ok bool
		if fields, ok = splitFixed(r.fields[:0], r.line); !ok {
			return fmt.Errorf("%s is not in the columns of fixed MPS, which names with spaces need; align it", excerpt(r.line))
		}
	}
	return r.section.record(r, fields)
}

// inPreamble reports whether the section holds a single word, which may stand anywhere on its line.
func (r *mpsReader) inPreamble() bool { return strings.HasPrefix(r.header, "OBJ") }

// comment heeds the one comment with a meaning: PuLP states the sense nowhere else.
func (r *mpsReader) comment() error {
	if r.header == "" && strings.TrimSpace(r.line) == "*SENSE:Maximize" {
		r.maximize = true
		r.warn(r.number, "took the comment %s to mean maximise, unless OBJSENSE follows; most solvers ignore it", r.line)
	}
	return nil
}

func (r *mpsReader) begin(header string, section mpsSection, words []string) error {
	if section.refusal != nil {
		return fmt.Errorf("%s: %w", header, section.refusal)
	}
	if r.inPreamble() && r.header != "OBJNAME" && !r.hasSense {
		return errors.New("OBJSENSE gives no sense; put MAX or MIN after it")
	}
	r.header, r.section = header, section
	_, rest := cutField(r.line)
	rest = strings.TrimSpace(rest)
	switch {
	case header == "NAME":
		r.name = rest
	case header == "QCMATRIX":
		return r.beginRowProducts(rest)
	case header[0] == 'Q':
		return r.beginHessian(rest)
	case len(words) > 0:
		return section.record(r, words)
	}
	return nil
}

func (r *mpsReader) sense(fields []string) error {
	isMax, ok := objectiveSenses[strings.ToLower(fields[0])]
	if !ok || len(fields) > 1 {
		return r.malformed("MAX or MIN")
	}
	r.maximize, r.hasSense = isMax, true
	return nil
}

// objectiveSenses tells of each word for a sense whether it means to maximise.
var objectiveSenses = map[string]bool{
	"max": true, "maximize": true, "maximise": true, "maximum": true,
	"min": false, "minimize": false, "minimise": false, "minimum": false,
}

func (r *mpsReader) chooseObjective(fields []string) error {
	if len(r.rowOf) > 0 {
		return errors.New("OBJNAME comes after ROWS; move it before")
	}
	r.objectiveName = strings.Join(fields, " ")
	return nil
}

func (r *mpsReader) malformed(want string) error {
	return fmt.Errorf("%s is not a line of %s; give %s", excerpt(r.line), r.header, want)
}

// complete applies the conventions that need the whole file.
func (r *mpsReader) complete(text string) (*Model, error) {
	if at, ok := r.rowOf[r.objectiveName]; r.objectiveName != "" && (!ok || at != objectiveRow) {
		return nil, fmt.Errorf("OBJNAME is %s, which is no row of type N; check the name", excerpt(r.objectiveName))
	}
	if err := r.completeRows(); err != nil {
		return nil, err
	}
	if err := r.completeHessian(); err != nil {
		return nil, err
	}
	r.completeBounds()
	return r.finish(text)
}

// maxFields is more than any record has.
const maxFields = 8

func splitFree(fields []string, line string) []string {
	for len(fields) < maxFields {
		var field string
		if field, line = cutField(line); field == "" {
			break
		}
		fields = append(fields, field)
	}
	return fields
}

// splitFixed returns the fields that are not blank, and whether all between
// them is. A $ that begins the third or fifth field begins a comment, and from
// column 73 a line holds its sequence number.
func splitFixed(fields []string, line string) ([]string, bool) {
	part := func(from, to int) string { return strings.TrimSpace(line[min(from, len(line)):min(to, len(line))]) }
	end := 0
	for i, span := range [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}} {
		field := part(span[0], span[1])
		if part(end, span[0]) != "" {
			return nil, false
		}
		if (i == 2 || i == 4) && strings.HasPrefix(field, "$") {
			break
		}
		end = span[1]
		if field != "" {
			fields = append(fields, field)
		}
	}
	return fields, len(fields) > 0
}
