package batch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ellzero/ellzero/internal/app/report"
)

// A script is a Program whose arguments are an action and its input files.
type script struct {
	mu      sync.Mutex
	ran     []string // the actions
	threads []int
	parsed  int
	during  func(action string)
}

func (*script) MayWrite([]string) bool { return false }

func (*script) Files(args []string) (Files, error) {
	switch args[0] {
	case "misspelt":
		return Files{}, errors.New("unknown flag")
	case "panic early":
		panic("in the flags")
	}
	return Files{Inputs: args[1:]}, nil
}

func (s *script) Run(_ context.Context, args []string, threads int, cache *Cache) (json.RawMessage, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ran, s.threads = append(s.ran, args[0]), append(s.threads, threads)
	for _, path := range args[1:] {
		if _, err := Parsed(cache, path, 0, func() ([]byte, int, error) {
			s.parsed++
			content, err := os.ReadFile(path)
			return content, len(content), err
		}); err != nil {
			return nil, err
		}
	}
	if s.during != nil {
		s.during(args[0])
	}
	switch args[0] {
	case "fail":
		return nil, errors.New("bad data")
	case "panic":
		panic("in the solver")
	}
	return json.RawMessage(`{"status": "optimal", "objective": 1.5}`), nil
}

func line(id string, args ...string) string {
	text, _ := json.Marshal(map[string]any{"id": id, "args": args})
	return string(text) + "\n"
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func bare(name, _ string) string { return name }

// runJobs runs b into the folder out, by default on one thread, and returns its rows and its script.
func runJobs(t *testing.T, b Batch, jobs string) ([]report.Job, *script) {
	t.Helper()
	s, ok := b.Program.(*script)
	if !ok {
		s = &script{}
	}
	b.Program, b.Dir, b.Threads = s, "out", max(b.Threads, 1)
	b.Spelling = bare
	summary, err := b.Run(t.Context(), strings.NewReader(jobs))
	if err != nil {
		t.Fatal(err)
	}
	return summary.Jobs, s
}

func states(jobs []report.Job) (all string) {
	for _, j := range jobs {
		all += string(j.State[0])
	}
	return all
}

func status(t *testing.T, dir, jobs string) []report.Job {
	t.Helper()
	summary, err := Batch{Program: &script{}, Spelling: bare, Dir: dir}.Status(t.Context(), strings.NewReader(jobs))
	if err != nil {
		t.Fatal(err)
	}
	return summary.Jobs
}

func TestABadJobFailsAlone(t *testing.T) {
	for bad, want := range map[string]string{
		"id,args\n":                          "not JSON",
		`{"id": "b", "args": ["x"]` + "\n":   "not JSON",
		"[1]\n":                              "not a JSON object",
		"null\n":                             `needs an "id"`,
		"{\"id\": \"caf\xe9\"}\n":            "not UTF-8",
		`{"id": "b", "args": "x y"}` + "\n":  "each word apart",
		`{"id": "b", "args": []}` + "\n":     "each word apart",
		`{"id": "b", "args": [null]}` + "\n": "item 1",
		`{"id": "b", "seed": 3}` + "\n":      `"seed" is not a field`,
		line("b", "misspelt"):                "unknown flag",
		line("b", "fail"):                    "bad data",
		line("b", "panic"):                   "internal error: in the solver",
		line("b", "panic early"):             "internal error: in the flags",
		line("b", "x", "absent.csv"):         "absent.csv",
		line("", "x"):                        "empty",
		line("../b", "x"):                    "cannot hold '/'",
		line(`..\b`, "x"):                    `cannot hold '\\'`,
		line("c:b", "x"):                     "cannot hold ':'",
		line("b\x00", "x"):                   `cannot hold '\x00'`,
		line("..", "x"):                      "dot",
		line("b ", "x"):                      "space",
		line("Nul", "x"):                     "device",
		line("com1.old", "x"):                "device",
		line(strings.Repeat("é", 101), "x"):  "202 bytes",
		line("é", "x"):                       "line 1 has this id",
		line("É", "x"):                       "line 1 has this id",
		line("e\u0301", "x"):                 "line 1 has this id",
	} {
		t.Chdir(t.TempDir())
		jobs := line("é", "x") + bad + line("console", "x")
		rows, _ := runJobs(t, Batch{}, jobs)
		if states(rows) != "dfd" || !strings.Contains(rows[1].Error, want) || rows[1].Line != 2 {
			t.Errorf("%q: got %+v, want the second to fail with %q", bad, rows, want)
		}
		if later := status(t, "out", jobs); states(later) != "dfd" || later[1].Error != rows[1].Error {
			t.Errorf("%q: the status is %+v after %+v", bad, later, rows)
		}
		if beside, _ := os.ReadDir("."); len(beside) != 1 {
			t.Errorf("%q: wrote outside the folder: %v", bad, beside)
		}
	}
}

func TestSpellingsOfTheJobsFile(t *testing.T) {
	const text = "\ufeff{\"id\": 7, \"args\": [\"x\", 1e-4]}\r\n\r\n {\"args\": [\"y\"], \"id\": \"b\"}"
	wide := ""
	for _, r := range text {
		wide += string([]byte{byte(r), byte(r >> 8)})
	}
	for _, file := range []string{text, wide} {
		got := ""
		for j, err := range readJobs(strings.NewReader(file)) {
			got += fmt.Sprint(j, err, ";")
		}
		if want := "{1 7 [x 1e-4] <nil>} <nil>;{3 b [y] <nil>} <nil>;"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	for file, want := range map[string]string{"\n \n": "holds no jobs", strings.Repeat("x", maxLineBytes+1): "line 1 is longer"} {
		if _, err := (Batch{Dir: t.TempDir()}).Run(t.Context(), strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestARerunDoesOnlyWhatChanged(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "shared", "1")
	write(t, "own", "1")
	jobs := line("a", "a", "shared") + line("b", "b", "shared", "own") + line("c", "fail")
	expect := func(why, before string, want ...string) {
		t.Helper()
		if got := states(status(t, "out", jobs)); got != before {
			t.Errorf("%s: the status is %s, want %s", why, got, before)
		}
		if rows, s := runJobs(t, Batch{}, jobs); !slices.Equal(s.ran, want) || states(rows) != "ddf" || s.parsed > 2 {
			t.Errorf("%s: ran %v, parsed %d and ended %s; want to run %v", why, s.ran, s.parsed, states(rows), want)
		}
	}
	expect("at first", "mmm", "a", "b", "fail")
	write(t, "shared", "1")
	expect("same content", "ddf", "fail")
	old, _ := os.Stat("own")
	write(t, "own", "2")
	if err := os.Chtimes("own", old.ModTime(), old.ModTime()); err != nil {
		t.Fatal(err)
	}
	expect("other content of the same size and time", "dmf", "b", "fail")
	jobs = strings.Replace(jobs, `["a"`, `["a2"`, 1)
	expect("other arguments", "mdf", "a2", "fail")
	write(t, "out/b.json", "")
	expect("an empty result", "dmf", "b", "fail")
}

func TestAnInputThatChangesUnderAJobFailsIt(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "data", "1")
	s := &script{during: func(action string) {
		if action == "a" {
			_ = os.WriteFile("data", []byte("22"), 0o600)
		}
	}}
	rows, _ := runJobs(t, Batch{Program: s}, line("a", "a", "data")+line("b", "b", "data"))
	if states(rows) != "fd" || !strings.Contains(rows[0].Error, "changed") || s.parsed != 2 {
		t.Errorf("got %+v after %d parses", rows, s.parsed)
	}
}

func TestAnInterruptedJobRunsAgain(t *testing.T) {
	t.Chdir(t.TempDir())
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	jobs, s := line("a", "a")+line("b", "b")+line("c", "c"), &script{during: func(action string) {
		if action == "b" {
			cancel()
		}
	}}
	summary, err := Batch{Program: s, Dir: "out", Threads: 1}.Run(ctx, strings.NewReader(jobs))
	if err != nil || states(summary.Jobs) != "dmm" || summary.Ran != 1 {
		t.Errorf("got %+v, %v", summary, err)
	}
	if _, s := runJobs(t, Batch{}, jobs); !slices.Equal(s.ran, []string{"b", "c"}) {
		t.Errorf("the rerun ran %v", s.ran)
	}
}

func TestShardsDivideTheJobs(t *testing.T) {
	t.Chdir(t.TempDir())
	jobs := line("a", "a") + "\n" + line("b", "b") + line("A", "twin") + line("d", "d") + line("e", "e")
	for i, want := range []string{"a d", "b e", "", "", ""} {
		shard := Shard{i + 1, 3}
		if i >= 3 {
			shard = Shard{i + 3, 9}
		}
		if _, s := runJobs(t, Batch{Shard: shard}, jobs); strings.Join(s.ran, " ") != want {
			t.Errorf("shard %v ran %v, want %q", shard, s.ran, want)
		}
	}
	if got := states(status(t, "out", jobs)); got != "ddfdd" {
		t.Errorf("the status is %s", got)
	}
}

func TestJobsShareTheCores(t *testing.T) {
	for jobs, want := range map[int][]int{1: {5}, 2: {2, 3}, 6: {1, 1, 1, 1, 1, 1}} {
		t.Chdir(t.TempDir())
		file := ""
		for i := range jobs {
			file += line(fmt.Sprint(i), "x")
		}
		if _, s := runJobs(t, Batch{Threads: 5}, file); !slices.Equal(slices.Sorted(slices.Values(s.threads)), want) {
			t.Errorf("%d jobs had %v threads, want %v", jobs, s.threads, want)
		}
	}
}

func TestAResultOfFormat1StillOpens(t *testing.T) {
	t.Chdir("testdata")
	rows := status(t, "v1", line("done", "solve", "model.lp", "-k", "2"))
	if states(rows) != "m" {
		t.Errorf("with other arguments: got %+v", rows)
	}
	done, errDone := readRecord("v1/done.json")
	failed, errFailed := readRecord("v1/failed.json")
	if err := errors.Join(errDone, errFailed); err != nil {
		t.Fatal(err)
	}
	rows = status(t, "v1", line("done", done.Args...)+line("failed", failed.Args...))
	if states(rows) != "df" || rows[0].Status != "optimal" || *rows[0].Objective != -3 || !strings.Contains(rows[1].Error, "absent.lp") {
		t.Errorf("got %+v", rows)
	}
}

func TestOtherFilesAreNotOverwritten(t *testing.T) {
	for content, want := range map[string]string{
		`{"format": 2, "state": {"new": "shape"}}`: "newer ellzero",
		`{"format": 1, "status": "optimal"}`:       "not the result of a job",
		`my notes`:                                 "not the result of a job",
	} {
		t.Chdir(t.TempDir())
		_ = os.Mkdir("out", 0o700)
		write(t, "out/a.json", content)
		rows, s := runJobs(t, Batch{}, line("a", "a")+line("b", "b"))
		if after, _ := os.ReadFile("out/a.json"); string(after) != content || states(rows) != "fd" || len(s.ran) != 1 || !strings.Contains(rows[0].Error, want) {
			t.Errorf("%s became %s, with %+v", content, after, rows)
		}
	}
	write(t, "outside", "")
	if err := os.Symlink(filepath.Join("..", "outside"), "out/c.json"); err != nil {
		t.Skip(err)
	}
	rows, _ := runJobs(t, Batch{}, line("c", "c"))
	if after, _ := os.ReadFile("outside"); len(after) > 0 || states(rows) != "f" {
		t.Errorf("wrote through a link: %+v", rows)
	}
}
