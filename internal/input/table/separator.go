package table

import (
	"bytes"
	"regexp"
)

// spaces, as a separator, stands for any run of spaces and tabs.
const spaces = ' '

var (
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=([,;|\t ])"?[,;\t ]*$`)
	commaInText   = regexp.MustCompile(`(^|\D),|,(\D|$)`)
)

// detectSeparator picks the separator that cuts the most lines into the same
// number of fields. Ties go to the one less likely to occur inside a cell.
func detectSeparator(lines [][]byte) byte {
	best, bestScore := byte(','), 0
	for _, sep := range []byte{'\t', ';', ',', '|'} {
		if score := agreement(lines, sep, bestScore); score > bestScore {
			best, bestScore = sep, score
		}
	}
	// Names, dates and prose hold spaces, so spaces must win clearly, unless
	// all that they beat is decimal commas.
	score := agreement(lines, spaces, bestScore)
	if score > 2*bestScore || score > bestScore && best == ',' && !commaInText.Match(bytes.Join(lines, []byte{' '})) {
		return spaces
	}
	return best
}

// agreement is the largest number of lines that sep cuts into equally many fields, at least
// two. Steps as in a triangle count too, but only against a weak rival, since
// decimal commas make them by chance.
func agreement(lines [][]byte, sep byte, rival int) int {
	most, seen := 0, map[int]int{}
	var counts []int
	for _, line := range lines {
		trimmed := bytes.TrimSpace(line)
		if len(trimmed) == 0 && bytes.IndexByte(line, sep) < 0 || bytes.HasPrefix(line, []byte("# ")) {
			continue
		}
		if sep == spaces {
			line = trimmed
		}
		n := 0
		if bytes.IndexByte(line, sep) >= 0 {
			n = countSeparators(line, sep)
		}
		counts = append(counts, n)
		if n > 0 {
			seen[n]++
			most = max(most, seen[n])
		}
	}
	if rival >= fewestSteps {
		return most
	}
	return max(most, longestRun(counts, 1), longestRun(counts, -1))
}

const fewestSteps = 3

// longestRun is the most counts in a row that each differ from the last by step, with
// a header as wide above them; 0 below fewestSteps.
func longestRun(counts []int, step int) (longest int) {
	run := 0
	for i, n := range counts {
		run++
		if i > 0 && n != counts[i-1]+step {
			run = 1
		}
		switch {
		case run < fewestSteps:
		case i >= run && counts[i-run] >= max(n, counts[i-run+1])-1:
			longest = max(longest, run+1)
		default:
			longest = max(longest, run)
		}
	}
	return longest
}

func countSeparators(line []byte, sep byte) int {
	n, quoted := 0, false
	for i, c := range line {
		switch {
		case c == '"':
			quoted = !quoted
		case c == sep && !quoted && (sep != spaces || i > 0 && line[i-1] != ' '):
			n++
		}
	}
	return n
}
