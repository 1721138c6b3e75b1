//go:build !(amd64 && gc && !purego)

package kernel

func supportedLevel() int { return levelGo }
