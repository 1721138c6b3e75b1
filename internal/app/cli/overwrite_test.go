package cli

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"
)

func TestNoOutputReplacesAnInput(t *testing.T) {
	t.Chdir(t.TempDir())
	const (
		reads  = `{"id": "r", "args": ["portfolio", "--cov=cov.csv"]}` + "\n"
		other  = `{"id": "o", "args": ["portfolio", "--cov", "other.csv"]}` + "\n"
		writes = `{"id": "w", "args": ["portfolio", "--cov", "other.csv", "-o", "link.csv"]}` + "\n"
	)
	for path, content := range map[string]string{
		"cov.csv": unitCovariance, "other.csv": unitCovariance, "reads": reads, "second": other + reads, "clash": writes + reads, "writes": writes,
		"faulty": `{"id": "f", "args": ["portfolio", "c*.csv", "--misspelt"]}`,
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(os.MkdirAll("a/b", 0o700), os.Symlink("cov.csv", "link.csv"), os.Symlink("cov.csv", "link.lp"), os.Symlink("a/b", "deep")); err != nil {
		t.Skip("no links here:", err)
	}
	for _, command := range []string{
		"batch reads --out out -o cov.csv",
		"batch reads --out out -o link.csv --status",
		"batch reads --out out -o deep/../../cov.csv",
		"batch second --out out --shard 1/2 -o ./cov.csv",
		"batch faulty --out out -o cov.csv",
		"batch writes --out out -o cov.csv",
		"batch clash --out out",
		"batch clash --out out --shard 1/2",
		"portfolio --cov cov.csv -o link.csv",
		"portfolio --cov cov.csv --export link.lp",
		"portfolio --cov - -o cov.csv",
	} {
		stdin, err := os.Open("cov.csv")
		if err != nil {
			t.Fatal(err)
		}
		var said bytes.Buffer
		code := Main(t.Context(), strings.Fields(command), stdin, &said, &said)
		kept, err := os.ReadFile("cov.csv")
		if err := errors.Join(err, stdin.Close()); err != nil || code == exitSolved || string(kept) != unitCovariance || !strings.Contains(said.String(), "choose another name") {
			t.Fatalf("%s: exit %d, %v, left %q: %s", command, code, err, kept, &said)
		}
	}
}
