package request

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/portfolio"
)

// applyAssets puts the files of assets into the mandate, and returns their rows.
func (m *mandateSettings) applyAssets(mandate *portfolio.Mandate, facts []market.Record, data *marketData, format table.Format) ([]market.AssetRow, error) {
	file, names, known := describeFiles(m.assetFiles...), data.market.Names(), map[string]bool{}
	for _, name := range names {
		known[name] = true
	}
	maps.Copy(known, data.outside)
	read := market.ReadAssets
	if m.ofAccount {
		read = market.ReadAccountAssets
	}
	rows, notes, err := read(m.assetFiles, format, func(name string) bool { return known[name] || data.dropped(name) }, facts...)
	if err != nil {
		return nil, err
	}
	data.warnings = append(data.warnings, notes...)
	mandate.Assets = make(map[string]portfolio.Asset, len(rows))
	current, total := map[string]float64{}, 0.0
	for _, row := range rows {
		held, dropped := row.Current != nil && *row.Current != 0, !known[row.Name] && data.dropped(row.Name)
		soldOrKept := row.Trade == "none" || row.MaxWeight != nil && *row.MaxWeight == 0
		switch {
		case m.ofAccount && row.Current != nil:
			return nil, errorf("%s: %q has a current weight, but an account's weights come from its shares; list those in {holdings}, and remove the column or head it notes",
				row.Of("current", "").Where(), row.Name)
		case known[row.Name], held && soldOrKept:
			mandate.Assets[row.Name] = portfolio.Asset{MinWeight: row.MinWeight, MaxWeight: row.MaxWeight, Groups: row.Groups,
				Side: portfolio.Side(row.Side), Trade: portfolio.Direction(row.Trade)}
			if row.Current != nil {
				current[row.Name] = *row.Current
				total += *row.Current
			}
		case held && dropped:
			return nil, errorf("%s: %q is a current holding, but {exclude}, {missing} or {track} took it out of the assets; "+
				"keep it in, or give it a max_weight of 0 to sell it or a trade of none to keep it", row.Where(), row.Name)
		case held:
			return nil, fmt.Errorf("%s: %q is a current holding that is missing from the data; "+
				"add its data, give it a max_weight of 0 to sell it or a trade of none to keep it, or correct the name: %s",
				row.Where(), row.Name, market.Suggest(row.Name, names))
		case !dropped && soldOrKept && row.Price() > 0: // without a price it is likelier a misspelt ban
			data.warnf("%s: skipped %q, which is neither held nor in the data", row.Where(), row.Name) // one file may serve many accounts
		case !dropped:
			return nil, fmt.Errorf("%s: %q is not an asset; %s", row.Where(), row.Name, market.Suggest(row.Name, names))
		}
	}
	if len(rows) == 0 {
		data.warnf("%s lists no assets; add a row for each asset that has rules of its own", file)
	}
	if k := slices.IndexFunc(rows, func(r market.AssetRow) bool { return r.MaxWeight != nil && *r.MaxWeight > 1 }); k >= 0 && !mayLever(*mandate) {
		data.warnf("%s: max_weight %s", rows[k].Of("max_weight", "").Where(), limitsNothing(*rows[k].MaxWeight))
	}
	if math.Abs(total) > implausibleTotal {
		return nil, fmt.Errorf("%s: the column current sums to %.6g, not 1; give each holding as a share of the portfolio, such as 0.05 or 5%%", file, total)
	}
	if len(current) > 0 {
		mandate.Current = current
	}
	return rows, nil
}

// implausibleTotal tells current weights from percentages and amounts of money.
const implausibleTotal = 2

// applyGroups puts the files of groups into the mandate.
func (m *mandateSettings) applyGroups(mandate *portfolio.Mandate, assets []market.AssetRow, data *marketData, format table.Format) error {
	hasMembers := map[string]bool{} // false for a group whose assets were all left out
	for _, asset := range assets {
		_, kept := mandate.Assets[asset.Name]
		for _, group := range asset.Groups {
			hasMembers[group] = hasMembers[group] || kept
		}
	}
	if len(hasMembers) == 0 {
		return errorf("{groups} needs to know the members of each group: add {assets} with the columns asset and group")
	}
	rows, notes, err := market.ReadGroups(m.groupFiles, format, func(name string) bool { _, ok := hasMembers[name]; return ok })
	if err != nil {
		return err
	}
	data.warnings = append(data.warnings, notes...)
	if err := checkSpelling(assets, rows); err != nil {
		return err
	}
	mandate.Groups = make(map[string]portfolio.Group, len(rows))
	for _, row := range rows {
		active, err := m.activeRange(row.Record, row.MinActive, row.MaxActive)
		if err != nil {
			return err
		}
		switch filled, named := hasMembers[row.Name]; {
		case !named:
			return fmt.Errorf("%s: no asset in %s is in the group %q; %s",
				row.Where(), describeFiles(m.assetFiles...), row.Name, market.Suggest(row.Name, slices.Sorted(maps.Keys(hasMembers))))
		case filled:
			mandate.Groups[row.Name] = portfolio.Group{MinWeight: row.MinWeight, MaxWeight: row.MaxWeight, MaxAssets: row.MaxAssets, Active: active}
		case row.MinWeight != nil && *row.MinWeight > 0:
			return fmt.Errorf("%s: the group %q has a min_weight, but all its assets were left out; keep one of them, or remove the limit", row.Where(), row.Name)
		case row.MinActive != nil && *row.MinActive > 0, row.MaxActive != nil && *row.MaxActive < 0:
			return fmt.Errorf("%s: the group %q must differ from the benchmark, but all its assets were left out; keep one of them, or remove the limit", row.Where(), row.Name)
		}
		if row.MaxActive != nil && *row.MaxActive > 1 && !mayLever(*mandate) {
			data.warnf("%s: max_active %s", row.Of("max_active", "").Where(), limitsNothing(*row.MaxActive))
		}
		if row.MaxWeight != nil && *row.MaxWeight > 1 && !mayLever(*mandate) {
			data.warnf("%s: max_weight %s", row.Of("max_weight", "").Where(), limitsNothing(*row.MaxWeight))
		}
	}
	if len(rows) == 0 {
		data.warnf("%s lists no groups; add a row for each group that has limits", describeFiles(m.groupFiles...))
	}
	return nil
}

// checkSpelling refuses a group such as "tech" or "Tech, US" beside a limit on
// "Tech", which its asset would escape unseen.
func checkSpelling(assets []market.AssetRow, groups []market.GroupRow) error {
	limited, byFolded := map[string]bool{}, map[string]string{}
	for _, group := range groups {
		limited[group.Name], byFolded[table.Folded(group.Name)] = true, group.Name
	}
	for _, asset := range assets {
		for _, group := range asset.Groups {
			for part := range strings.SplitSeq(group, ",") {
				if meant, ok := byFolded[table.Folded(strings.TrimSpace(part))]; ok && !limited[group] {
					return errorf("%s: %q would escape the limits on the group %q; spell them alike and separate groups with a semicolon, "+
						"or give it a row of its own in {groups}", asset.Of("group", group).Where(), group, meant)
				}
			}
		}
	}
	return nil
}
