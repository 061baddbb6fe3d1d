package reference

import (
	"bytes"
	"crypto/sha256"
	"fmt"
)

const dictionarySignature = "\x89MDLD\r\n\x1a"

// findDictionary returns the chunk that takes the place of an external one.
func findDictionary(external dictionaryChunk, files [][]byte) (d dictionaryChunk) {
	for _, file := range files {
		if hash := sha256.Sum256(file); bytes.Equal(hash[:], external.body) {
			if d = readDictionaryFile(file); d.model == external.model {
				return d
			}
		}
	}
	fail(ErrMissingDictionary, fmt.Sprintf("%x", external.body))
	return d
}

func readDictionaryFile(file []byte) dictionaryChunk {
	f := &fields{file}
	header := readStart(f, dictionarySignature)
	must(string(header.rest) == "\x00\x00\x00", "a dictionary file's header")
	c := readChunk(f)
	f.end()
	must(c.kind == 'D', "a dictionary chunk")
	number, d := readDictionary(&fields{c.payload})
	must(number == 1 && !d.external, "dictionary 1, not external")
	return d
}
