//go:build amd64 && gc && !purego

package kernel

import "golang.org/x/sys/cpu"

// supportedLevel returns the best level that the processor and the operating
// system both allow.
func supportedLevel() int {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA:
		return levelGo
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL && x.HasBMI2:
		return levelAVX512
	default:
		return levelAVX2
	}
}
