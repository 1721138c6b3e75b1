package holdings

// priceOf returns the file's price of a share, or 0. Where a value belies the price, that is in
// other units: pence, a foreign currency, or percent of a bond's face. The value is in the account's.
func (r *reader) priceOf(lot Lot) float64 {
	quoted, worth := r.figure(lot.row, price), r.figure(lot.row, value)
	switch {
	case quoted > 0 && (!(worth > 0) || agree(quoted*lot.Shares, worth, lot.Shares)):
		r.explain(lot.section, lot.column[price], "the broker's price")
		return quoted
	case !(worth > 0):
		return 0
	case quoted > 0:
		r.warnf("%s: %s shares of %q at %s do not make the value %s; check that the file, the prices and the cash are in one currency",
			r.Where(lot.Line), r.text(lot.row, shares), lot.Asset, r.text(lot.row, price), r.text(lot.row, value))
	}
	r.explain(lot.section, lot.column[value], "the broker's value")
	return tidy(worth / lot.Shares)
}

// doubtPrices forgets the prices if they differ between the lots of an asset, as the prices paid would.
func (r *reader) doubtPrices() {
	largest := map[string]Lot{} // whose value is the least rounded
	for _, lot := range r.Lots {
		if lot.Price > 0 && lot.Shares > largest[lot.Asset].Shares {
			largest[lot.Asset] = lot
		}
	}
	for k, lot := range r.Lots {
		best := largest[lot.Asset]
		if lot.Price > 0 && !agree(lot.Price*lot.Shares, best.Price*lot.Shares, lot.Shares) {
			r.warnf("%s: %q has another price than in line %d, so the file's prices were not used; if they are the prices paid, head the column basis",
				r.Where(lot.Line), lot.Asset, best.Line)
			for k := range r.Lots {
				r.Lots[k].Price = 0
			}
			return
		}
		r.Lots[k].Price = best.Price
	}
}
