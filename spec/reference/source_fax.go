package reference

import "slices"

const faxEOL = "000000000001"

// faxHabits are what fax-codes.md keeps from one stream to the next.
type faxHabits struct {
	eol, tag, align      int64
	period, least, avoid int64
	ending               bitString
}

func newFaxHabits() *faxHabits {
	h := new(faxHabits)
	h.ending.put(1<<12|1, 24)
	return h
}

const faxNone = -1

type faxStream struct {
	*faxHabits
	guesses      *series
	bits         bitString
	width        int64
	since, start int64
	modes        bool
	row, above   []int64 // changes
	a0, colour   int64
}

// code returns the stream of some rows, which has to fit the room of out.
func (h *faxHabits) code(plain []byte, width int64, guesses *series, out *output) []byte {
	s := &faxStream{faxHabits: h, guesses: guesses, width: width, since: faxNone, start: faxNone}
	for row := range slices.Chunk(plain, int(ceilDiv(width, 8))) {
		s.above, s.row = s.row, nil
		for x := range width {
			if bitsAt(row, x, 1) != size(s.row)%2 {
				s.row = append(s.row, x)
			}
		}
		s.lead()
		for s.a0, s.colour = -1, 0; s.a0 < width; {
			s.step()
		}
		out.mustFit(size(s.bits.bytes))
	}
	if !guesses.guessIsRight() {
		h.ending = s.readBits(255)
	}
	s.bits.putAll(h.ending)
	return s.bits.bytes
}

func (s *faxStream) readBits(most int64) bitString {
	n := s.guesses.numberIn(0, most, "the length of a bit string")
	return bitString{bytes: s.guesses.bytes(ceilDiv(n, 8)), length: n}
}

func (s *faxStream) lead() {
	if r := s.guesses; !r.guessIsRight() {
		number := r.numberIn(0, 11, "a lead's habits")
		s.eol, s.tag, s.align = number&1, number>>1&1, number>>2
		s.period, s.least = r.numberIn(0, maxNumber, "period"), r.numberIn(0, 1<<16-1, "least")
		s.bits.putAll(s.readBits(1 << 30))
	}
	s.modes = s.period == 0 || s.since != faxNone && s.since < s.period
	for s.start != faxNone && s.bits.length+12*s.eol+s.tag < s.start+s.least {
		s.spell("0")
	}
	for s.align != 0 && (s.bits.length+12*s.eol)%(8*s.align) != 0 {
		s.spell("0")
	}
	if s.eol == 1 {
		s.spell(faxEOL)
	}
	s.bits.put(one(!s.modes), s.tag)
	if !s.modes {
		s.since = 1
	} else if s.since != faxNone {
		s.since++
	}
	s.start = s.bits.length
}

// changesAhead returns the first change beyond a0 whose pixel is not the
// current colour, and the change after it. Changes to black have even places in the list.
func (s *faxStream) changesAhead(changes []int64) (first, second int64) {
	i, _ := slices.BinarySearch(changes, s.a0+1)
	if int64(i%2) != s.colour {
		i++
	}
	at := func(i int) int64 {
		if i < len(changes) {
			return changes[i]
		}
		return s.width
	}
	return at(i), at(i + 1)
}

func (s *faxStream) step() {
	from := max(s.a0, 0)
	if r := s.guesses; !r.guessIsRight() {
		correction := r.numberIn(0, 4, "a step's correction")
		if correction == 4 {
			s.bits.putAll(s.readBits(1 << 30))
			m := r.numberIn(0, 2*(s.width-from)+1, "m")
			s.a0, s.colour = s.width-m/2, m%2
			return
		}
		s.avoid = correction
	}
	a1, a2 := s.changesAhead(s.row)
	b1, b2 := s.changesAhead(s.above)
	switch {
	case !s.modes:
		s.run(s.colour, a1-from)
		s.a0, s.colour = a1, 1-s.colour
	case b2 < a1 && s.avoid&1 == 0:
		s.spell("0001")
		s.a0 = b2
	case abs(a1-b1) <= 3 && s.avoid&2 == 0:
		s.spell(faxVertical[a1-b1+3])
		s.a0, s.colour = a1, 1-s.colour
	default:
		s.spell("001")
		s.run(s.colour, a1-from)
		s.run(1-s.colour, a2-a1)
		s.a0 = a2
	}
}
