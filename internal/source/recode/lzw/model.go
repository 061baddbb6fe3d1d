package lzw

import (
	"bufio"
	"errors"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
)

const (
	hashBits = 14
	// usualLimit is the entry at which libtiff clears its table.
	usualLimit = tableSize - 2
	// ratioInterval is how many bytes libtiff codes between looks at its ratio.
	ratioInterval = 10000
)

// A Model guesses the codes of streams, and learns from one stream to the next
// when their encoder clears its table. Create one with NewModel.
type Model struct {
	limit        int
	watchesRatio bool

	style  Style
	next   int
	hash   [1 << hashBits]uint32 // prefix, byte and code: 12, 8 and 12 bits
	length [tableSize]uint16

	bytesIn, bitsOut  int64
	checkpoint, ratio int64
	ratioFell         bool
}

// NewModel returns a model that expects libtiff's streams.
func NewModel() *Model {
	m := &Model{limit: usualLimit, watchesRatio: true}
	for b := range clearCode {
		m.length[b] = 1
	}
	return m
}

// run calls settle with each guess for the true code, until the codes cover
// plain. The buffer of plain must be well above tableSize.
func (m *Model) run(plain *bufio.Reader, style Style, settle func(guess, width int) (int, error)) error {
	m.style, m.next, m.checkpoint = style, firstCode, ratioInterval
	m.clear()
	m.bytesIn = 1
	opening := true
	for last := false; !last; {
		window, err := plain.Peek(plain.Size())
		if last = errors.Is(err, io.EOF); err != nil && !last {
			return err
		}
		rest := window
		for len(rest) > tableSize || last && len(rest) > 0 {
			guess := clearCode
			if !opening && m.next < m.limit && !m.ratioFell {
				guess = m.longestMatch(rest)
			}
			code, err := settle(guess, style.width(m.next))
			switch {
			case err != nil:
				return err
			case code == endCode || code >= m.next:
				return fault.Invalid("recipe has an undefined LZW code")
			case code != clearCode:
				rest = m.advance(code, rest)
			case !opening:
				m.learnClear(guess)
			}
			opening = false
		}
		_, _ = plain.Discard(len(window) - len(rest))
	}
	return nil
}

// slot returns where the entry for a prefix and a byte is, or would go.
func (m *Model) slot(prefix int, b byte) (slot *uint32, key uint32) {
	key = uint32(prefix)<<8 | uint32(b)
	for i := key * 0x9e3779b1 >> (32 - hashBits); ; i++ {
		if slot = &m.hash[i%(1<<hashBits)]; *slot == 0 || *slot>>maxWidth == key {
			return slot, key
		}
	}
}

func (m *Model) longestMatch(rest []byte) int {
	code := int(rest[0])
	for _, b := range rest[1:] {
		slot, _ := m.slot(code, b)
		if *slot == 0 {
			break
		}
		code = int(*slot % tableSize)
	}
	return code
}

// advance takes a code for the start of rest and returns what is left.
func (m *Model) advance(code int, rest []byte) []byte {
	if m.next >= m.limit {
		m.limit = maxNext + 1
	}
	if m.ratioFell {
		m.watchesRatio, m.ratioFell = false, false
	}
	length, width := int(m.length[code]), m.style.width(m.next)
	rest = rest[min(length, len(rest)):]
	if m.next < tableSize && len(rest) > 0 {
		m.length[m.next] = uint16(length + 1)
		// An encoder that makes an entry twice has lost sight of the first.
		slot, key := m.slot(code, rest[0])
		*slot = key<<maxWidth | uint32(m.next)
	}
	m.next = min(m.next+1, maxNext)
	m.bytesIn += int64(length)
	m.bitsOut += int64(width)
	if m.bytesIn >= m.checkpoint && m.watchesRatio && m.next < m.limit && m.style.width(m.next) == width {
		ratio := m.bytesIn << 8 / m.bitsOut
		m.checkpoint, m.ratio, m.ratioFell = m.bytesIn+ratioInterval, ratio, ratio <= m.ratio
	}
	return rest
}

func (m *Model) learnClear(guess int) {
	if guess != clearCode && m.next > firstCode {
		m.limit = m.next
	}
	m.clear()
}

func (m *Model) clear() {
	m.bytesIn, m.bitsOut, m.ratio, m.ratioFell = 0, int64(m.style.width(m.next)), 0, false
	m.next = firstCode
	clear(m.hash[:])
}

// closing returns the codes, with their widths, that usually end a stream.
func (m *Model) closing() [][2]int {
	width := m.style.width(m.next)
	if m.next >= m.limit {
		return [][2]int{{clearCode, width}, {endCode, m.style.width(firstCode)}}
	}
	return [][2]int{{endCode, width}}
}
