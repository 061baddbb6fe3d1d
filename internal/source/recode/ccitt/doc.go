// Package ccitt decodes the fax codes of ITU-T T.4 and T.6, and rebuilds a stream
// exactly from its rows and a few corrections, as spec/fax-codes.md defines.
//
// A row is a lead (fill bits, an end-of-line code and a tag bit, each if the
// stream has them) and then steps, each one run or one mode. The [Model] guesses
// every lead and step from the rows. Where a stream differs, a correction changes
// the model's habits or spells out the bits, so any stream comes back.
//
// Reading order:
//
//	codes.go, bits.go    the code tables, and strings of bits
//	line.go              a row as its changing elements
//	decoder.go           from a stream to rows
//	model.go             the guesses
//	rebuild.go           from rows and corrections to a stream
//	analyze.go           finding the corrections
package ccitt
