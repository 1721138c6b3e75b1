package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/ellzero/ellzero/internal/input/market"
)

// Jobs that share a parsed file must not see one another's exclusions, notes or limits.
func TestAJobGivesWhatItsCommandGivesAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := strings.SplitAfterN(string(market.Sample()), "\n", 81)[:80]
	names := strings.Split(rows[0], ",")
	for path, content := range map[string]string{
		"prices.csv": strings.Join(rows, "") + "\nSource: made up\n",
		"assets.csv": "asset,max_weight\n" + names[1] + ",0\n",
		"corr.csv":   "1,0.5,0.2\n0.5,1,0.4\n0.2,0.4,1\n",
		"fit.csv":    "y,a,b,c\n1,1,0,3\n2,2,1,1\n4,3,0,2\n3,4,1,7\n6,5,1,1\n5,NA,0,0\n7,6,0,2\n",
		"model.lp":   "max\n x + 2 y + 3 z + [ - 2 x ^ 2 - 2 x * y - 2 y ^ 2 ] / 2\nst\n x + y + z <= 2\nbounds\n x <= 1\n y <= 1\n z <= 1\nend\n",
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	commands := []string{
		"portfolio prices.csv -k 3 --exclude " + names[1],
		"portfolio prices.csv -k 3 --exclude " + names[2] + " --returns log",
		"portfolio prices.csv -k 3 --assets assets.csv --track " + names[3],
		"portfolio prices.csv -k 3 --decimal point",
		"portfolio prices.csv -k 3 --max-weight 1%",
		"frontier prices.csv -k 2 --points 2",
		"backtest prices.csv -k 2 --window 60 --every 10",
		"regress fit.csv --target y -k 1 --exclude a",
		"regress fit.csv --target y -k 1:2",
		"nearest-corr corr.csv --rank 1",
		"nearest-corr corr.csv --rank 2",
		"solve model.lp -k 1",
		"solve model.lp --nonzero-cost 0.1",
		"solve model.lp -k 2",
	}
	var jobs, stdout, stderr bytes.Buffer
	for i := range commands {
		commands[i] += " --effort 0.001"
		if err := json.NewEncoder(&jobs).Encode(map[string]any{"id": i, "args": strings.Fields(commands[i])}); err != nil {
			t.Fatal(err)
		}
	}
	if code := Main(t.Context(), strings.Fields("batch - --out out --threads 3"), &jobs, &stdout, &stderr); code != exitSolved {
		t.Fatalf("exit %d: %s%s", code, &stdout, &stderr)
	}
	untimed := regexp.MustCompile(`seconds": *[-+.e0-9]+|\s`)
	for i, command := range commands {
		var record struct{ Result json.RawMessage }
		content, err := os.ReadFile(fmt.Sprintf("out/%d.json", i))
		if err := errors.Join(err, json.Unmarshal(content, &record)); err != nil {
			t.Fatal(err)
		}
		stdout.Reset()
		Main(t.Context(), strings.Fields(command+" --json"), nil, &stdout, &stderr)
		if !bytes.Equal(untimed.ReplaceAll(record.Result, nil), untimed.ReplaceAll(stdout.Bytes(), nil)) {
			t.Errorf("%s in a batch:\n%s\nalone:\n%s", command, record.Result, &stdout)
		}
	}
}

func TestJobBar(t *testing.T) {
	if got, want := jobBar(25, 2, 100, 30*time.Second), "[#####               ] 25 of 100 jobs, 2 failed, 1m30s left  (Ctrl-C stops)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
