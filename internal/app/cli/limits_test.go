package cli

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"
)

func TestHugeRequestsAreRefused(t *testing.T) {
	var long, levels strings.Builder
	long.WriteString("date,ticker,close\n")
	levels.WriteString("y,town\n")
	for i := range 16_000 {
		fmt.Fprintf(&long, "%s,T%d,100\n", time.Date(1970, 1, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), i)
		fmt.Fprintf(&levels, "%d,T%d\n", i%7, i)
	}
	for _, c := range []struct{ command, stdin, want string }{
		{"portfolio -", "1000000000\n.1 .2\n.1 .3\n", "but this has 3"},
		{"portfolio -", long.String(), "16000 dates of 16000 assets: more than"},
		{"regress - --target y -k 1 --categorical town", levels.String(), "16000 rows of 15999 predictors"},
		{"regress - --target y -k 1:1000000000", "", "at most 10000"},
		{"portfolio --cov - --starts 1000000000", unitCovariance, "give 1 to 1000000"},
		{"portfolio --sample --covariance factor:1000000000", "", "1 to 300 factors"},
		{"frontier --sample --points 1000000000", "", "give 2 to 10000"},
	} {
		var stderr bytes.Buffer
		code := Main(t.Context(), strings.Fields(c.command), strings.NewReader(c.stdin), io.Discard, &stderr)
		if code != exitUsage || !strings.Contains(stderr.String(), c.want) {
			t.Errorf("%s: exit %d, message %q; want %q", c.command, code, &stderr, c.want)
		}
	}
}
