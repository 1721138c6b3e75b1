package order

// Partition sorts the entries j of index into groups with the same labels[j], in
// the order in which they first appear. Without labels each is alone.
func Partition(index, labels []int) (groups [][]int) {
	place := map[int]int{}
	for k, j := range index {
		if labels == nil {
			groups = append(groups, index[k:k+1:k+1])
			continue
		}
		if _, seen := place[labels[j]]; !seen {
			place[labels[j]], groups = len(groups), append(groups, nil)
		}
		groups[place[labels[j]]] = append(groups[place[labels[j]]], j)
	}
	return groups
}
