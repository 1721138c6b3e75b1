//go:build !linux

package memory

func available() int64 { return unlimited }

func mappable(int64) bool { return true }
