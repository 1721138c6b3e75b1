package batch

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// readers holds the first line that may read each path or pattern.
type readers map[string]int

// add notes a job's inputs. If its files are not known, as it is faulty or of
// another shard, any of its arguments may name one, but for those of its outputs.
func (r readers) add(j job, files Files, mayWrite func([]string) bool) {
	note := func(path string) {
		if r[path] == 0 {
			r[path] = j.line
		}
	}
	for _, path := range files.Inputs {
		note(path)
	}
	if len(files.Inputs)+len(files.Outputs) > 0 {
		return
	}
	for k, arg := range j.args {
		// A flag that has its value attached has that file's ending too.
		if mayWrite(j.args[k:k+1]) || k > 0 && mayWrite(j.args[k-1:k]) && !strings.ContainsAny(j.args[k-1], ".=") {
			continue
		}
		if _, value, ok := strings.Cut(arg, "="); ok && strings.HasPrefix(arg, "-") {
			arg = value
		}
		note(arg)
	}
}

// finder returns a function that gives a line that reads the file at a path, or 0.
// It compares files and not names, so it sees through links and letter case.
func (r readers) finder() func(path string) int {
	type input struct {
		info os.FileInfo
		line int
	}
	var alike map[stamp][]input // by size and time; made when first needed
	return func(path string) int {
		target, err := os.Stat(path)
		if err != nil {
			return 0
		}
		if alike == nil {
			alike = map[stamp][]input{}
			for _, name := range slices.Sorted(maps.Keys(r)) {
				matches, _ := filepath.Glob(name) // a malformed pattern is a plain name
				file, _ := table.SplitSheet(name)
				for _, match := range append(matches, file) {
					if info, err := os.Stat(match); err == nil {
						alike[stampOf("", info)] = append(alike[stampOf("", info)], input{info, r[name]})
					}
				}
			}
		}
		for _, in := range alike[stampOf("", target)] {
			if os.SameFile(in.info, target) {
				return in.line
			}
		}
		return 0
	}
}

// An output is a file that the job in a row of the summary is to write.
type output struct {
	path    string
	row     int
	earlier bool // it wrote the file before, and cannot run now
}

// spareInputs refuses the jobs that would overwrite an input, and the whole run if its summary would.
// No input is ever set aside.
func (r *run) spareInputs(read readers, written []output) error {
	const refusal = "would overwrite the input %s of line %d: choose another name"
	readerOf := read.finder()
	for _, path := range r.Summaries {
		if line := readerOf(path); line != 0 {
			return fmt.Errorf("%s "+refusal, setting.Name("output"), path, line)
		}
	}
	r.refused, r.stale = map[int]string{}, map[int][]string{}
	for _, out := range written {
		if line := readerOf(out.path); line == 0 {
			r.stale[out.row] = append(r.stale[out.row], out.path)
		} else if !out.earlier {
			r.refused[out.row] = fmt.Sprintf("the job "+refusal, out.path, line)
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
