package holdings

import (
	"regexp"
	"sync"
)

// pattern compiles expr at its first use, so that commands which read no holdings start sooner.
func pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}
