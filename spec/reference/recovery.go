package reference

// checkRecovery reads the recovery chunks, as a decoder that does not repair.
func checkRecovery(f *fields, protected, percent int64) {
	maxData := 25600 / (100 + percent)
	blockSize := clamp(ceilDiv(protected, maxData), 512, 4096)
	if protected > 1<<28 {
		blockSize = 65536
	}
	blocks := ceilDiv(protected, blockSize)
	stripes := ceilDiv(blocks, maxData)
	data := ceilDiv(blocks, stripes)
	parity := ceilDiv(data*percent, 100)

	for number := range stripes * parity {
		c := readChunk(f)
		must(c.kind == 'r', "a recovery chunk")
		r := &fields{c.payload}
		must(r.varint() == protected, "the right L")
		must(r.varint() == percent, "the header's percentage")
		must(r.varint() == number, "recovery chunks in order")
	}
}
