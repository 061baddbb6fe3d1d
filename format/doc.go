// Package format reads and writes the mdlz container, as spec/container.md
// defines it: the signature, and chunks with their checksums. It knows nothing
// of how samples are coded.
package format

// Version is the version of the format that this package reads and writes.
const Version = 1

// The first bytes of an image file and of a dictionary file.
const (
	Signature           = "\x89MDLZ\r\n\x1a"
	DictionarySignature = "\x89MDLD\r\n\x1a"
)
