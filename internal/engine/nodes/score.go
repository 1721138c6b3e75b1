package nodes

// Score rates a branch by the product of its children's gains (Achterberg, Koch and Martin,
// "Branching rules revisited"). Each counts as at least the part least of the greater,
// so a child that gains nothing still leaves the other to decide.
func Score(a, b, least float64) float64 {
	least *= max(a, b, 0)
	return max(a, least) * max(b, least)
}
