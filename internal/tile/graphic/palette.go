package graphic

import "math/rand/v2"

// A palette numbers colours in order of first appearance.
type palette struct {
	colors []color
	// places is a hash table with linear probing. It holds numbers plus one.
	places []uint32
	// multiplier is random, so that no file can choose colours that collide.
	multiplier uint64
	shift      uint
}

func (p *palette) reset() {
	p.colors, p.multiplier = p.colors[:0], rand.Uint64()|1
	p.resize(8)
}

func (p *palette) resize(bits uint) {
	p.places, p.shift = zeroed(p.places, 1<<bits), 64-bits
	for id, c := range p.colors {
		*p.find(c) = uint32(id + 1)
	}
}

// find returns a colour's place, or the empty one where it belongs.
func (p *palette) find(c color) *uint32 {
	mixed := uint64(c) * p.multiplier
	for i := int((mixed ^ mixed>>32) * p.multiplier >> (p.shift & 63)); ; i = (i + 1) & (len(p.places) - 1) {
		if place := &p.places[i]; *place == 0 || p.colors[*place-1] == c {
			return place
		}
	}
}

func (p *palette) id(c color) uint32 {
	place := p.find(c)
	if *place != 0 {
		return *place - 1
	}
	p.colors = append(p.colors, c)
	if *place = uint32(len(p.colors)); 2*len(p.colors) > len(p.places) {
		p.resize(64 - p.shift + 2)
	}
	return uint32(len(p.colors) - 1)
}
