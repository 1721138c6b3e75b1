package request

import (
	"testing"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/solve/refuse"
)

func TestLibraryErrorsMentionEverySetting(t *testing.T) {
	err := asSettingError(refuse.Setting("max-gain", "of %q is long-term: add tax-rates", "min-weight"))
	got := setting.Spell(err.Error(), func(name, _ string) string { return "--" + name })
	if want := `--max-gain of "min-weight" is long-term: add --tax-rates`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
