//go:build amd64 && gc && !purego

package kernel

import "golang.org/x/sys/cpu"

// supportedLevels returns the levels that the processor and the operating
// system both allow, with the best last.
func supportedLevels() []int {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA:
		return []int{levelGo}
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL && x.HasBMI2:
		return []int{levelGo, levelAVX2, levelAVX512}
	default:
		return []int{levelGo, levelAVX2}
	}
}
