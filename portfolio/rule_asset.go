package portfolio

import (
	"maps"
	"slices"

	"github.com/ellzero/ellzero/internal/solve/refuse"
)

// assetRule owns the names in Assets. Each field of an Asset belongs to the rule
// that reads it.
type assetRule struct{}

func (assetRule) check(t *terms) error {
	for _, name := range slices.Sorted(maps.Keys(t.Assets)) {
		if _, known := t.position[name]; !known {
			return refuse.Setting("assets", "names %q, which is not in the data: correct or remove it", name)
		}
	}
	return nil
}

func (assetRule) constraints(*terms) []*constraint { return nil }

func (assetRule) describe(Mandate, *summary) {}

func (assetRule) restate(m *Mandate, on *date) {
	eligible := map[string]Asset{}
	for _, name := range on.eligible {
		if asset, listed := m.Assets[name]; listed {
			eligible[name] = asset
		}
	}
	m.Assets = eligible
}

// perAsset returns each asset's own value of a setting, or else the common one.
func (t *terms) perAsset(common float64, own func(Asset) *float64) []float64 {
	values := t.forEach(common)
	for name, asset := range t.Assets {
		if v := own(asset); v != nil {
			values[t.position[name]] = *v
		}
	}
	return values
}

func (m *Mandate) countAssets(with func(Asset) bool) (count int) {
	for _, asset := range m.Assets {
		if with(asset) {
			count++
		}
	}
	return count
}

func (m *Market) anyAsset(is func(j int) bool) bool {
	for j := range m.names {
		if is(j) {
			return true
		}
	}
	return false
}
