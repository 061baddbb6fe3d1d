//go:build !linux

package spool

func adviseHugePages(start, end uintptr) {}
