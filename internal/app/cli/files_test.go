package cli

import (
	"bytes"
	"os"
	"strings"
	"testing"
)

func put(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

// wantRun runs a command, and checks its exit code, what it says and which files exist. A ! marks one that must not.
func wantRun(t *testing.T, command string, code int, says string, files ...string) {
	t.Helper()
	var said bytes.Buffer
	if got := Main(t.Context(), strings.Fields(command), nil, &said, &said); got != code || !strings.Contains(said.String(), says) {
		t.Fatalf("%s: exit %d, want %d and %q: %s", command, got, code, says, &said)
	}
	for _, file := range files {
		path, gone := strings.CutPrefix(file, "!")
		if _, err := os.Stat(path); (err != nil) != gone {
			t.Fatalf("%s: want %s, got %v", command, file, err)
		}
	}
}

func TestFileFlagsGivenTwice(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "cov.csv", ",A,B\nA,1,0\nB,0,4\n")
	put(t, "ban.csv", "asset,max_weight\nA,0\n")
	put(t, "sectors.csv", "asset,sector\nB,Tech\n")
	const solve = "portfolio --cov cov.csv "
	wantRun(t, solve+"--cov other.csv", exitUsage, "--cov is given twice")
	wantRun(t, solve+"-o w.csv -o nowhere/r.json", exitUsage, "nowhere", "!w.csv")
	wantRun(t, solve+"--assets ban.csv --assets sectors.csv -o w.csv -o r.json", exitSolved, "", "r.json")
	if got, _ := os.ReadFile("w.csv"); string(got) != "asset,weight,group\nB,1,Tech\n" {
		t.Errorf("got %q", got)
	}
	wantRun(t, solve+"--assets w.csv --max-turnover 10% -o next.csv", exitSolved, "90.00%")
	wantRun(t, solve+"--assets next.csv --max-turnover 10%", exitSolved, "80.00%")
	wantRun(t, solve+"--assets absent.csv -o w.csv", exitUsage, "still holds an earlier result", "w.csv")
	wantRun(t, solve+"--max-weight 10% -o w.csv", exitNoSolution, "is now w.csv.stale", "!w.csv", "w.csv.stale")
	wantRun(t, solve+"-o w.csv", exitSolved, "")
	wantRun(t, solve+"--assets w.csv.stale --max-weight 10% -o w.csv", exitNoSolution, "is now w.csv.stale2", "!w.csv")
}

func TestBatchLeavesNoStaleOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "cov.csv", ",A,B\nA,1,0\nB,0,4\n")
	const batch = "batch jobs --out out -o s.csv -o s.json"
	job := func(more string) {
		put(t, "jobs", `{"id": "a", "args": ["portfolio", "--cov", "cov.csv", "-o", "w.csv"`+more+`]}`)
	}
	for _, c := range []struct {
		more string
		code int
		file string
	}{
		{`, "--max-weight", "10%"`, exitSolved, "!w.csv"},
		{`, "--assets", "absent.csv"`, exitNoSolution, "!w.csv"},
		{`, "--misspelt"`, exitNoSolution, "!w.csv"},
		{`, "--assets", "w.csv"`, exitNoSolution, "w.csv"},
		{`, "--assets", "w.csv", "--misspelt"`, exitNoSolution, "w.csv"},
	} {
		job("")
		wantRun(t, batch, exitSolved, "", "w.csv", "s.csv", "s.json")
		job(c.more)
		wantRun(t, batch, c.code, "", c.file)
		if record, _ := os.ReadFile("out/a.json"); bytes.Contains(record, []byte("stale")) != (c.file == "!w.csv") {
			t.Errorf("%s: %s", c.more, record)
		}
	}
}
