//go:build !((amd64 || arm64) && gc && !purego)

package kernel

func supportedLevels() []int { return []int{levelGo} }
