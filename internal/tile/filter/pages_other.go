//go:build !linux

package filter

func preferHugePages([]int16) {}
