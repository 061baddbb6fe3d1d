//go:build !amd64 || purego

package cosine

func exceeding(b *[BlockSize]uint16, limit uint16) uint64 { return exceedingPortable(b, limit) }
