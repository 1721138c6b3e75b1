package report

import (
	"strings"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
)

func TestMoreTimeIsAdvisedOnlyWhereItCanHelp(t *testing.T) {
	for stop, helps := range map[ellzero.Stop]bool{
		ellzero.StopBudget: true, ellzero.StopTimeLimit: true, ellzero.StopMemory: false, ellzero.StopNumerical: false,
	} {
		if got := remedy(&ellzero.Result{Method: "auto", Stop: stop}); strings.Contains(got, setting.Name("time-limit")) != helps {
			t.Errorf("after %q the advice is %q", stop, got)
		}
	}
}
