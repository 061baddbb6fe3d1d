package parts

import (
	"bytes"
	"io"
)

// A header's runs of spaces cost Zstandard more than a mark for each does.
const (
	cardSize = 80
	cardEnd  = '\n'
	// cardsAtOnce bounds the bytes of one record.
	cardsAtOnce = cardSize << 12
)

// Cards keeps bytes that are lines of 80 columns, filled with spaces.
func (s *Splitter) Cards(e Extent) error {
	for e.Size >= cardSize && s.claim(e.Offset) == nil {
		cards, err := s.Read(e.Offset, int(min(e.Size/cardSize*cardSize, cardsAtOnce)), "the header")
		if err != nil || bytes.IndexByte(cards, cardEnd) >= 0 {
			return err
		}
		var text []byte
		for rest := cards; len(rest) > 0; rest = rest[cardSize:] {
			card := bytes.TrimRight(rest[:cardSize], " ")
			if text = append(text, card...); len(card) < cardSize {
				text = append(text, cardEnd)
			}
		}
		s.keepBytes(s.base + e.Offset)
		s.recipe.Number(cardsRecord)
		s.recipe.Text(text)
		size := int64(len(cards))
		s.position, e = s.position+size, Extent{e.Offset + size, e.Size - size}
	}
	return s.stop(nil)
}

// A cardFiller puts the spaces back.
type cardFiller struct {
	out    io.Writer
	column int
	filled []byte
}

func (c *cardFiller) Write(text []byte) (int, error) {
	c.filled = c.filled[:0]
	for _, b := range text {
		count := 1
		if b == cardEnd {
			b, count = ' ', cardSize-c.column
		}
		for range count {
			c.filled = append(c.filled, b)
		}
		c.column = (c.column + count) % cardSize
	}
	_, err := c.out.Write(c.filled)
	return len(text), err
}
