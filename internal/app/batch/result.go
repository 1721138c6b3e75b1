package batch

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// formatVersion rises when a field of a record is removed or changes its meaning.
const formatVersion = 1

const resultEnding = ".json"

// A record is the file that a job leaves.
type record struct {
	Format  int             `json:"format"`
	ID      string          `json:"id"`
	State   report.JobState `json:"state"`
	Error   string          `json:"error,omitempty"`
	Args    []string        `json:"args"`
	Inputs  []digest        `json:"inputs"`
	Outputs []digest        `json:"outputs,omitempty"`
	Stale   []string        `json:"stale,omitempty"`  // the outputs of earlier runs that were set aside
	Result  json.RawMessage `json:"result,omitempty"` // what the command prints with --json
}

// readRecord returns nil if there is none. After an error the file must be left alone.
func readRecord(path string) (*record, error) {
	foreign := fmt.Errorf("%s is not the result of a job and was left alone; remove it, or choose another id or %s",
		path, setting.Name("out"))
	switch info, err := os.Lstat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular(): // a link may lead out of the folder
		return nil, foreign
	case info.Size() == 0: // as a power cut may leave it
		return nil, nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var r record
	switch err := json.Unmarshal(content, &r); { // which fills the fields that fit
	case r.Format > formatVersion:
		return nil, fmt.Errorf("%s has format %d, from a newer ellzero, and was left alone; upgrade, or choose another %s",
			path, r.Format, setting.Name("out"))
	case err != nil, r.Format < 1, r.State != report.JobFailed && (r.State != report.JobDone || r.Result == nil):
		return nil, foreign
	}
	return &r, nil
}

// write replaces the file at path, unless readRecord objects to it.
func (r *record) write(path string) error {
	if _, err := readRecord(path); err != nil {
		return err
	}
	var content bytes.Buffer
	encoder := json.NewEncoder(&content)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
		return err
	}
	place, err := report.NewPlace(path)
	if err != nil {
		return err
	}
	return place.Write(func(w io.Writer) error {
		_, err := content.WriteTo(w)
		return err
	})
}

// describe fills in the job's row of the summary.
func (r *record) describe(row *report.Job) {
	row.Summarize(r.Result)
	row.State, row.Error = r.State, r.Error
	row.Warnings += len(r.Stale)
}
