package reference

import "encoding/hex"

// The tables of jpeg-codes.md.

var jpegStandardTables = [8]string{
	0: "00010501010101010100000000000000" +
		"000102030405060708090a0b",
	1: "00030101010101010101010000000000" +
		"000102030405060708090a0b",
	4: "0002010303020403050504040000017d" +
		"01020300041105122131410613516107227114328191a1082342b1c11552d1f02433627282090a16" +
		"1718191a25262728292a3435363738393a434445464748494a535455565758595a63646566676869" +
		"6a737475767778797a838485868788898a92939495969798999aa2a3a4a5a6a7a8a9aab2b3b4b5b6" +
		"b7b8b9bac2c3c4c5c6c7c8c9cad2d3d4d5d6d7d8d9dae1e2e3e4e5e6e7e8e9eaf1f2f3f4f5f6f7f8" +
		"f9fa",
	5: "00020102040403040705040400010277" +
		"000102031104052131061241510761711322328108144291a1b1c109233352f0156272d10a162434" +
		"e125f11718191a262728292a35363738393a434445464748494a535455565758595a636465666768" +
		"696a737475767778797a82838485868788898a92939495969798999aa2a3a4a5a6a7a8a9aab2b3b4" +
		"b5b6b7b8b9bac2c3c4c5c6c7c8c9cad2d3d4d5d6d7d8d9dae2e3e4e5e6e7e8e9eaf2f3f4f5f6f7f8" +
		"f9fa",
}

type jpegCodeword struct{ bits, length int64 }

type jpegTable struct {
	codes      [256]jpegCodeword
	longestRun int64
}

func (s *jpegStream) tableRecord() {
	number := s.r.numberIn(0, 31, "a table record's number")
	slot := number & 7
	var definition []byte
	if number&8 == 0 {
		definition = s.r.text()
	} else {
		definition, _ = hex.DecodeString(jpegStandardTables[slot])
		must(len(definition) > 0, "a slot that has a standard table")
	}
	s.slots[slot] = newJPEGTable(definition)
	if number&16 == 0 {
		s.out.write(append([]byte{byte(16*(slot/4) + slot%4)}, definition...))
	}
}

func newJPEGTable(definition []byte) *jpegTable {
	must(len(definition) <= 16+256, "at most 256 symbols")
	t, f := &jpegTable{longestRun: 1}, fields{definition}
	var code int64
	for i, count := range f.bytes(16) {
		length := int64(i + 1)
		for _, symbol := range f.bytes(int64(count)) {
			if t.codes[symbol].length == 0 {
				t.codes[symbol] = jpegCodeword{code, length}
			}
			if symbol%16 == 0 && symbol/16 < 15 {
				t.longestRun = max(t.longestRun, 2<<(symbol/16)-1)
			}
			code++
		}
		must(code <= 1<<length, "no more symbols than codes")
		code *= 2
	}
	f.end()
	return t
}
