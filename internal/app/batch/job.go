package batch

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxLineBytes is the longest line of a jobs file.
const maxLineBytes = 4 << 20

const exampleLine = `{"id": "a", "args": ["portfolio", "prices.csv", "-k", "20"]}`

// A job is a line of the jobs file.
type job struct {
	line  int
	id    string
	args  []string
	fault error // why the line cannot be run
}

// readJobs yields a job for every line that is not blank. An error ends it.
func readJobs(r io.Reader) iter.Seq2[job, error] {
	return func(yield func(job, error) bool) {
		in := bufio.NewReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
		var text []byte
		for line := 1; ; line++ {
			var err error
			if text, err = readLine(in, text[:0]); err != nil && !errors.Is(err, io.EOF) {
				yield(job{}, fmt.Errorf("line %d %w", line, err))
				return
			}
			if len(bytes.TrimSpace(text)) > 0 {
				j := job{line: line}
				j.fault = j.parse(text)
				if !yield(j, nil) {
					return
				}
			}
			if err != nil {
				return
			}
		}
	}
}

// readLine appends the next line to text.
func readLine(in *bufio.Reader, text []byte) ([]byte, error) {
	for {
		part, err := in.ReadSlice('\n')
		text = append(text, part...)
		switch {
		case len(text) > maxLineBytes:
			return nil, fmt.Errorf("is longer than the limit of %d bytes; put each job on a line of its own, and long lists in files", maxLineBytes)
		case err == nil, errors.Is(err, io.EOF):
			return text, err
		case !errors.Is(err, bufio.ErrBufferFull):
			return nil, fmt.Errorf("cannot be read: %w", err)
		}
	}
}

func (j *job) parse(text []byte) error {
	if !utf8.Valid(text) {
		return errors.New("the line is not UTF-8; save the file as plain UTF-8 text")
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		if _, ok := errors.AsType[*json.SyntaxError](err); ok {
			return fmt.Errorf("the line is not JSON (%w); write each job on one line, as in %s", err, exampleLine)
		}
		return errors.New("the line is not a JSON object; write each job on one line, as in " + exampleLine)
	}
	var ok bool
	if j.id, ok = word(fields["id"]); !ok {
		return errors.New(`the line needs an "id" that is text or a number, as in ` + exampleLine)
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if name != "id" && name != "args" {
			return fmt.Errorf(`%q is not a field of a job; give "id" and "args" alone, with every flag in "args"`, name)
		}
	}
	var args []json.RawMessage
	if json.Unmarshal(fields["args"], &args) != nil || len(args) == 0 {
		return errors.New(`the line needs "args", a list with each word apart, as in ` + exampleLine)
	}
	j.args = make([]string, len(args))
	for i, arg := range args {
		if j.args[i], ok = word(arg); !ok {
			return fmt.Errorf(`item %d of "args" is neither text nor a number; put it in quotes`, i+1)
		}
	}
	return nil
}

// word returns a JSON string's text, or a number as it is spelt.
func word(raw json.RawMessage) (text string, ok bool) {
	switch {
	case len(raw) == 0:
		return "", false
	case raw[0] == '"':
		err := json.Unmarshal(raw, &text)
		return text, err == nil
	case raw[0] == '-' || '0' <= raw[0] && raw[0] <= '9':
		return string(raw), true
	}
	return "", false
}
