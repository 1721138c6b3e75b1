package cli

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The refusal of an unknown method lists those that fit the problem at hand.
// Each problem here is one that the most methods of its command fit.
func TestHelpListsTheMethodsThatFit(t *testing.T) {
	names := func(pattern, stdin string, args ...string) []string {
		var out bytes.Buffer
		Main(t.Context(), args, strings.NewReader(stdin), &out, &out)
		match := regexp.MustCompile(pattern).FindStringSubmatch(out.String())
		if match == nil {
			t.Fatalf("%q lists no methods: %s", args, &out)
		}
		return strings.Fields(strings.ReplaceAll(match[1], ",", " "))
	}
	for _, c := range []struct{ args, stdin string }{
		{"portfolio --cov - -k 1", unitCovariance},
		{"regress - --target y -k 1", "a,b,y\n1,2,3\n2,1,5\n3,7,1\n4,2,2\n"},
		{"nearest-corr - --rank 1", unitCovariance},
		{"solve - -k 1", "min\n x + 2 y\nst\n x + y = 1\nbounds\n x <= 1\n y <= 1\nend\n"},
	} {
		args := strings.Fields(c.args)
		fit := names(`use one of (.*)`, c.stdin, append(args, "--method", "none")...)
		if listed := names(`run one method by NAME:([^(]*)`, "", args[0], "--help"); !slices.Equal(listed, fit) {
			t.Errorf("%s --help lists %q, but %q fit", args[0], listed, fit)
		}
	}
}
