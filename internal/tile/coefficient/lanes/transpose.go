package lanes

// Blocks points to the samples of each lane's block.
type Blocks [Count]*[64]uint16

func loadPortable(dst *Block, src *Blocks) {
	for i, block := range src {
		for k, v := range block {
			dst[k][i] = int32(int16(v))
		}
	}
}

func storePortable(dst *Blocks, src *Block) {
	for i, block := range dst {
		for k := range block {
			block[k] = uint16(src[k][i])
		}
	}
}
