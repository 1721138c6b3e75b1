package report

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/ellzero/ellzero/internal/phrase"
)

// ErrNoSolution means that a format which holds only a solution has nothing to hold.
var ErrNoSolution = errors.New("there is no solution")

// A format is one kind of output file.
type format struct {
	ending string
	encode func(Report, Style) ([]byte, error)
	// takes reports whether reports of this type have the format. If nil, all do.
	takes func(Report) bool
	// refusal, if set, says why the others do not.
	refusal error
}

// formats is the one place where a format is registered.
var formats = []format{
	{ending: ".sol", encode: figuresOnly(solutionFile), takes: func(r Report) bool { _, ok := r.(Model); return ok }},
	{ending: ".csv", encode: figuresOnly(CSV)},
	{ending: ".json", encode: func(r Report, s Style) ([]byte, error) { return JSON(r, s.Spelling) }},
	{ending: ".html", encode: HTML, takes: HasHTML, refusal: errNoHTML},
}

// figuresOnly adapts a format that holds no message to spell.
func figuresOnly(encode func(Report) ([]byte, error)) func(Report, Style) ([]byte, error) {
	return func(r Report, _ Style) ([]byte, error) { return encode(r) }
}

func (f format) suits(r Report) bool { return f.takes == nil || f.takes(r) }

// Endings lists, for a sentence, the formats of reports of r's type.
func Endings(r Report) string {
	var endings []string
	for _, f := range formats {
		if f.suits(r) {
			endings = append(endings, f.ending)
		}
	}
	return phrase.Series(endings, "or")
}

func formatOf(path string, kind Report) (format, error) {
	for _, f := range formats {
		switch {
		case !strings.EqualFold(f.ending, filepath.Ext(path)):
		case f.suits(kind):
			return f, nil
		case f.refusal != nil:
			return format{}, fmt.Errorf("%w: end the name in %s", f.refusal, Endings(kind))
		}
	}
	return format{}, fmt.Errorf("cannot tell a format from %q: end the name in %s", path, Endings(kind))
}

// A File is a place to which a report can be saved, and its format.
type File struct {
	place  Place
	format format
}

// NewFile picks a format by the ending of path and checks that a report of
// kind's type can be written there, so that a long solve does not end in a
// refusal. It leaves nothing behind.
func NewFile(path string, kind Report) (*File, error) {
	format, err := formatOf(path, kind)
	if err != nil {
		return nil, err
	}
	place, err := NewPlace(path)
	if err != nil {
		return nil, err
	}
	return &File{place, format}, nil
}

// Save writes the report whole, or else leaves the file as it was.
func (f *File) Save(r Report, style Style) error {
	return f.place.Write(func(w io.Writer) error {
		content, err := f.format.encode(r, style)
		if err == nil {
			_, err = w.Write(content)
		}
		return err
	})
}

// SetAside renames the file at path, if there is one, so that it cannot pass for the
// result of a run that had none. It overwrites nothing, and returns a note.
// Through a link it renames the target.
func SetAside(path string) (note string, err error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", nil //nolint:nilerr // there is no file to mistake
	}
	if info, err := os.Lstat(path); err == nil && info.Mode()&os.ModeSymlink != 0 {
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return "", err
		}
	}
	aside := path + ".stale"
	for n := 2; exists(aside); n++ {
		aside = fmt.Sprint(path, ".stale", n)
	}
	if err := os.Rename(path, aside); err != nil {
		return "", fmt.Errorf("%s is from an earlier run and could not be renamed: %w; remove it", path, err)
	}
	return fmt.Sprintf("the earlier %s is now %s", path, aside), nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
