package mps

import "strings"

type tokenKind uint8

const (
	tokenEnd     tokenKind = iota // of the text
	tokenSection                  // a keyword that begins one
	tokenName
	tokenNumber
	tokenSign
	tokenRelation
	tokenArrow
	tokenMark // one of : [ ] * ^ /
)

type token struct {
	kind   tokenKind
	text   string
	line   int
	begins bool // it is the first on its line
}

type lpSection uint8

const (
	sectionObjective lpSection = iota + 1
	sectionRows
	sectionBounds
	sectionGenerals
	sectionBinaries
	sectionSemis
	sectionSets
	sectionEnd
)

func (s lpSection) listsNames() bool {
	return s == sectionGenerals || s == sectionBinaries || s == sectionSemis
}

var lpSections = map[string]lpSection{
	"subject to": sectionRows, "such that": sectionRows, "st": sectionRows, "s.t.": sectionRows, "st.": sectionRows,
	"bounds": sectionBounds, "bound": sectionBounds,
	"generals": sectionGenerals, "general": sectionGenerals, "gen": sectionGenerals, "integers": sectionGenerals, "integer": sectionGenerals,
	"binaries": sectionBinaries, "binary": sectionBinaries, "bin": sectionBinaries,
	"semi-continuous": sectionSemis, "semi continuous": sectionSemis, "semis": sectionSemis, "semi": sectionSemis,
	"sos": sectionSets, "sos1": sectionSets, "sos2": sectionSets, "end": sectionEnd,
}

var lpRefusals = map[string]error{
	"lazy constraints": errLazy, "user cuts": errUserCuts,
	"general constraints": errGeneral, "general constraint": errGeneral, "gencons": errGeneral, "g.c.": errGeneral,
	"pwlobj": errPiecewise, "pwl": errPiecewise, "scenario": errScenarios, "cones": errCone,
	"semi-integer": errSemiInteger, "semi integer": errSemiInteger, "semi-integers": errSemiInteger,
	"partial integer": errPartial, "partial integers": errPartial,
}

var (
	errSemiInteger = unsupported{"semi-integer sections", "list the variables under both Generals and Semi-continuous"}
	errPartial     = unsupported{"partial integers", useGeneralSolver}
)

// keyword returns text as the tables of keywords spell it.
func keyword(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), " ")) }

func sectionOf(word string) lpSection {
	if _, ok := objectiveSenses[word]; ok {
		return sectionObjective
	}
	return lpSections[word]
}

// A lexer splits LP text into tokens. A copy of it looks ahead.
type lexer struct {
	lineReader
	token
	section    lpSection // that the last keyword began
	margin     int       // the indentation of that keyword
	isVariable func(name string) bool
}

func (l *lexer) is(mark string) bool { return l.kind == tokenMark && l.text == mark }

func (l *lexer) advance() {
	previous := l.token
	s, begins, indent := skipBlanks(l.lineReader.line), false, 0
	for s == "" || s[0] == '\\' {
		if !l.next() {
			l.lineReader.line, l.token = "", token{line: l.number}
			return
		}
		s, begins = skipBlanks(l.lineReader.line), true
		indent = len(l.lineReader.line) - len(s)
	}
	kind, size := tokenSection, 0
	if begins && previous.kind != tokenSign {
		if size = l.keywordSize(s, indent); size > 0 {
			l.section, l.margin = sectionOf(keyword(s[:size])), indent
		}
	}
	if size == 0 {
		kind, size = scanToken(s, previous.kind == tokenMark && previous.text == "]")
	}
	l.lineReader.line, l.token = s[size:], token{kind, s[:size], l.number, begins}
}

// keywordSize returns the length of the keyword that begins a line, or zero.
// The same word is a name if it is a label, an operand, or a known variable
// that is indented or not alone on its line. In a list of names only the
// indentation can tell: without it the word is a keyword, for the reader to doubt.
func (l *lexer) keywordSize(s string, indent int) int {
	if c := s[0] | ' '; c < 'a' || c > 'z' {
		return 0
	}
	first := nameSize(s)
	second := first
	if rest := skipBlanks(strings.TrimPrefix(s[first:], "-")); nameSize(rest) > 0 {
		second = len(s) - len(rest) + nameSize(rest)
	}
	for _, size := range [...]int{second, first} {
		if size > 32 {
			continue
		}
		word, after := keyword(s[:size]), skipBlanks(s[size:])
		section := sectionOf(word)
		if section == 0 && lpRefusals[word] == nil {
			continue
		}
		if l.section.listsNames() && l.spellsVariable(s[:size]) {
			if indent > l.margin {
				return 0
			}
			return size
		}
		operators := ":<>=+-*^"
		if section == l.section+1 && section <= sectionRows {
			operators = ":<>=" // a sign may begin the objective or the first row
		}
		alone := after == "" || after[0] == '\\'
		if size == first && (!alone && strings.IndexByte(operators, after[0]) >= 0 || (indent > 0 || !alone) && l.isVariable(s[:size])) {
			return 0
		}
		return size
	}
	return 0
}

// spellsVariable reports whether the first word of a keyword names a variable.
func (l *lexer) spellsVariable(keyword string) bool {
	first, _ := cutField(keyword)
	return l.isVariable(first)
}

// scanToken returns the kind and length of the token that begins s. A slash
// divides only after a bracket; elsewhere it is a letter.
func scanToken(s string, afterBracket bool) (tokenKind, int) {
	switch c := s[0]; {
	case isDigit(c) || c == '.' && len(s) > 1 && isDigit(s[1]):
		return tokenNumber, numberSize(s)
	case c == '-' && strings.HasPrefix(s, "->"):
		return tokenArrow, 2
	case c == '+' || c == '-':
		return tokenSign, 1
	case strings.HasPrefix(s, "<->"):
		return tokenArrow, 3
	case c == '<' || c == '>' || c == '=':
		if len(s) > 1 && (s[1] == '=' || c == '=' && (s[1] == '<' || s[1] == '>')) {
			return tokenRelation, 2
		}
		return tokenRelation, 1
	case endsName[c] || c == '/' && afterBracket:
		return tokenMark, 1
	}
	return tokenName, nameSize(s)
}

func numberSize(s string) int {
	end := 0
	for end < len(s) && (isDigit(s[end]) || s[end] == '.') {
		end++
	}
	if at := end + 1; at < len(s) && s[end]|' ' == 'e' {
		if s[at] == '+' || s[at] == '-' {
			at++
		}
		for ; at < len(s) && isDigit(s[at]); at++ {
			end = at + 1
		}
	}
	return end
}

var endsName = func() (table [256]bool) {
	for _, c := range []byte(" \t\n\v\f\r+-*^<>=:[]\\") {
		table[c] = true
	}
	return table
}()

// nameSize returns the length of the name that begins s, with any subscripts as in x[1,-2].
func nameSize(s string) int {
	end, depth := 0, 0
	for ; end < len(s); end++ {
		switch c := s[end]; {
		case !endsName[c]:
		case c == '[' && end > 0:
			depth++
		case c == ']' && depth > 0:
			depth--
		case depth == 0 || isBlank(c):
			return end
		}
	}
	return end
}
