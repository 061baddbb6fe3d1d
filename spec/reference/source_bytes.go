package reference

import "github.com/klauspost/compress/zstd"

// maxBytes bounds the source bytes and the original file, which are held in memory.
const maxBytes = 1 << 30

func (c *container) sourceBytes() (joined []byte) {
	if c.sourceSize > maxBytes {
		fail(ErrLimit, "more than 2^30 source bytes")
	}
	for _, s := range c.sourceChunks {
		if size(s.body) < s.size {
			s.body = unzstd(s.body)
		}
		must(size(s.body) == s.size, "a source chunk of its stated size")
		joined = append(joined, s.body...)
	}
	return joined
}

func unzstd(body []byte) []byte {
	d, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<22), zstd.WithDecoderMaxMemory(1<<22))
	if err != nil {
		panic(err)
	}
	defer d.Close()
	plain, err := d.DecodeAll(body, nil)
	must(err == nil, "Zstandard data")
	return plain
}
