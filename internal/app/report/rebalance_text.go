package report

func (r Rebalance) text(p *page) { r.portfolio().text(p) }
