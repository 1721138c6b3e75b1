package request

import (
	"testing"

	"github.com/ellzero/ellzero/internal/input/market"
)

func TestLookalikeGroupsAreRefused(t *testing.T) {
	for _, group := range []string{"tech", "Tech.", "Ｔｅｃｈ"} {
		assets := []market.AssetRow{{Groups: []string{group}}}
		if checkSpelling(assets, []market.GroupRow{{Record: market.Record{Name: "Tech"}}}) == nil {
			t.Errorf("%s escapes the limits on Tech", group)
		}
	}
}
