package report

import (
	"strings"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/portfolio"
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

func TestAnUnboundedPortfolioIsNotBlamedOnTime(t *testing.T) {
	r := Portfolio{Result: &portfolio.Result{Result: ellzero.Result{Status: ellzero.Unbounded, Stop: ellzero.StopProved, Method: "auto"}}}
	if text := string(Text(r, keyword)); !strings.Contains(text, "no best portfolio") || strings.Contains(text, "more time") {
		t.Errorf("the report is\n%s", text)
	}
}
