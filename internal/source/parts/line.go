package parts

import (
	"encoding/binary"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
)

func (s *shape) word(line []byte, i int) uint32 {
	switch little := s.Order == raster.LittleEndian; {
	case s.WordSize == 1:
		return uint32(line[i])
	case s.WordSize == 2 && little:
		return uint32(binary.LittleEndian.Uint16(line[2*i:]))
	case s.WordSize == 2:
		return uint32(binary.BigEndian.Uint16(line[2*i:]))
	case little:
		return binary.LittleEndian.Uint32(line[4*i:])
	}
	return binary.BigEndian.Uint32(line[4*i:])
}

func (s *shape) putWord(line []byte, i int, word uint32) {
	switch little := s.Order == raster.LittleEndian; {
	case s.WordSize == 1:
		line[i] = byte(word)
	case s.WordSize == 2 && little:
		binary.LittleEndian.PutUint16(line[2*i:], uint16(word))
	case s.WordSize == 2:
		binary.BigEndian.PutUint16(line[2*i:], uint16(word))
	case little:
		binary.LittleEndian.PutUint32(line[4*i:], word)
	default:
		binary.BigEndian.PutUint32(line[4*i:], word)
	}
}

// unpack reads a line's samples in the file's order, and ignores its spare bits.
func (s *shape) unpack(samples []uint16, line []byte) {
	if s.wordIsSample() {
		raster.Unpack([][]uint16{samples}, line, min(8*s.WordSize, 16), s.Order)
		if s.reversePieces(samples); s.Used < 8*s.WordSize {
			shift, mask := s.Shift&15, uint16(1)<<s.Used-1
			for i, v := range samples {
				samples[i] = v >> shift & mask
			}
		}
	} else {
		s.unpackFields(samples, line)
	}
	s.flip(samples)
}

// pack is the inverse of unpack, with the spare bits as expected. It spoils samples.
func (s *shape) pack(line []byte, samples []uint16) {
	s.flip(samples)
	clear(line[s.size-s.Padding:])
	if !s.wordIsSample() {
		s.packFields(line, samples)
		return
	}
	if s.reversePieces(samples); s.Shift > 0 || s.Extend {
		shift, top, above := s.Shift&15, (s.Used-1)&15, uint16(s.extension())
		for i, v := range samples {
			samples[i] = v<<shift | -(v>>top)&above
		}
	}
	raster.Pack(line, [][]uint16{samples}, min(8*s.WordSize, 16), s.Order)
}

// wordIsSample reports the usual case, in which bytes or pairs of them are read whole.
func (s *shape) wordIsSample() bool { return s.Used == s.bits && s.WordSize <= 2*s.span }

// extension returns the bits of a word that repeat the top bit of its field.
func (s *shape) extension() uint32 {
	if !s.Extend {
		return 0
	}
	return ^uint32(0) << (s.Shift + s.Used)
}

// reversePieces turns between a little-endian number's pieces and the page's order.
func (s *shape) reversePieces(samples []uint16) {
	if s.span > 1 && s.Order == raster.LittleEndian {
		for i := 0; i < len(samples); i += s.span {
			slices.Reverse(samples[i : i+s.span])
		}
	}
}

func (s *shape) flip(samples []uint16) {
	if s.Flip {
		top := uint16(1) << (s.page.Depth - 1)
		for i := 0; i < len(samples); i += s.span {
			samples[i] ^= top
		}
	}
}

func (s *shape) unpackFields(samples []uint16, line []byte) {
	bits, used, shift := uint(s.bits)&63, uint(s.Used)&63, uint(s.Shift)&31
	sampleMask, fieldMask := uint64(1)<<bits-1, uint64(1)<<used-1
	var held uint64
	var count uint
	for i, next := 0, 0; i < len(samples); next++ {
		field := uint64(s.word(line, next)>>shift) & fieldMask
		if s.LowFirst {
			held |= field << (count & 63)
			for count += used; count >= bits && i < len(samples); i++ {
				samples[i], held, count = uint16(held&sampleMask), held>>bits, count-bits
			}
			continue
		}
		held = held<<used | field
		for count += used; count >= bits && i < len(samples); i++ {
			count -= bits
			samples[i] = uint16(held >> (count & 63) & sampleMask)
		}
	}
}

func (s *shape) packFields(line []byte, samples []uint16) {
	bits, used, shift := uint(s.bits)&63, uint(s.Used)&63, uint(s.Shift)&31
	fieldMask, above := uint64(1)<<used-1, s.extension()
	var held uint64
	var count uint
	for i, next := 0, 0; next < s.words; next++ {
		for ; count < used; i, count = i+1, count+bits {
			var v uint64
			if i < len(samples) {
				v = uint64(samples[i])
			}
			if s.LowFirst {
				held |= v << (count & 63)
			} else {
				held = held<<bits | v
			}
		}
		count -= used
		field := held >> (count & 63)
		if s.LowFirst {
			field, held = held, held>>used
		}
		word := uint32(field & fieldMask)
		s.putWord(line, next, word<<shift|-(word>>((used-1)&31))&above)
	}
}

// scatter hands one of the file's rows to the page's channels. plane counts from 0
// in a planar file.
func (s *shape) scatter(row [][]uint16, plane int, samples []uint16) {
	for place, c := range s.Channels[plane:][:s.across] {
		stride(row[c], s.span, samples[place*s.span:], s.across*s.span, s.span, s.page.Width)
	}
}

// gather is the inverse of scatter.
func (s *shape) gather(samples []uint16, plane int, row [][]uint16) {
	for place, c := range s.Channels[plane:][:s.across] {
		stride(samples[place*s.span:], s.across*s.span, row[c], s.span, s.span, s.page.Width)
	}
}

// stride copies count runs of span samples, which start a step apart.
func stride(to []uint16, toStep int, from []uint16, fromStep, span, count int) {
	if toStep == fromStep {
		copy(to, from[:count*span])
		return
	}
	for piece := range span {
		for i, j, end := piece, piece, count*toStep; i < end; i, j = i+toStep, j+fromStep {
			to[i] = from[j]
		}
	}
}
