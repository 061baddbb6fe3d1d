//go:build !purego

package cosine

// exceeding is exceedingPortable in SSE2.
//
//go:noescape
func exceeding(b *[BlockSize]uint16, limit uint16) uint64
