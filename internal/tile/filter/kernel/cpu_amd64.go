//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var (
	hasAVX2    = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512  = hasAVX2 && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VNNI
	hasVectors = hasAVX2
)
