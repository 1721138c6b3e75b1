//go:build arm64 && gc && !purego

package kernel

// supportedLevels needs no test of the processor: Go itself requires NEON on arm64.
func supportedLevels() []int { return []int{levelGo, levelNEON} }
