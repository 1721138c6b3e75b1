//go:build !linux

package memory

// PreferHugePages is a hint that only Linux takes.
func PreferHugePages([]float64) {}
