package auto

import (
	"math/bits"

	"github.com/mdlz/mdlz/internal/raster"
)

const (
	// surveyPixels is about how many pixels of a tile are looked at.
	surveyPixels = 1 << 14
	minRows      = 16
	seenBits     = 13
)

// A survey sums, over some rows, roughly the bits that prediction would spend.
type survey struct {
	pixels, flat int
	// cost is in all. repeated is the part on pixels whose surroundings were
	// seen before, and familiar the part on those whose colour was.
	cost, repeated, familiar int
	patterns, colors         [1 << seenBits]uint32
}

// looksGraphic guesses whether the graphic model is the smaller. It spends up to
// a tenth more than the filter model on what is new, and little on what repeats.
func (s *survey) looksGraphic(channels int) bool {
	flat, repeated, familiar := percent(s.flat, s.pixels), percent(s.repeated, s.cost), percent(s.familiar, s.cost)
	switch {
	case flat >= 90:
		return true
	case repeated >= 11:
		// Smooth areas repeat by chance, but their edges bring no familiar colours.
		return flat >= 20 && familiar >= 3 || familiar >= 50
	default:
		// One channel has so few values that all soon become familiar.
		return channels >= 3 && (familiar >= 50 || familiar >= 10 && flat >= 30)
	}
}

// isDoubtful reports whether the guess is often wrong for a survey like this.
func (s *survey) isDoubtful() bool {
	flat, repeated := percent(s.flat, s.pixels), percent(s.repeated, s.cost)
	return flat < 90 && repeated < 40 && (repeated >= 3 || flat >= 30)
}

func percent(part, whole int) int64 {
	if whole == 0 {
		return 100
	}
	return 100 * int64(part) / int64(whole)
}

func (s *survey) take(t raster.Block) {
	rows := min(max(surveyPixels/t.Width, minRows), t.Height-1)
	for i := range rows {
		s.addRow(t, 1+(2*i+1)*(t.Height-1)/(2*rows))
	}
}

func (s *survey) addRow(t raster.Block, y int) {
	var west, westWest, corner uint32
	for x := range t.Width {
		at := y*t.Stride + x
		var color, north uint32
		for _, plane := range t.Planes {
			color, north = mix(color, uint32(plane[at])), mix(north, uint32(plane[at-t.Stride]))
		}
		if s.pixels++; color == west && color == north {
			s.flat++
		} else if x > 0 {
			cost := predictionCost(t, at)
			s.cost += cost
			known := seen(&s.colors, color)
			again := seen(&s.patterns, mix(mix(mix(mix(color, west), westWest), north), corner))
			if again && cost > 1 || cost > 4 && (color == west || color == north) {
				s.repeated += cost
			}
			if known && cost > 2*t.Channels() {
				s.familiar += cost
			}
		}
		west, westWest, corner = color, west, north
	}
}

// predictionCost sums the bit lengths of a pixel's errors from W + N − NW, each
// channel less the error of the one before.
func predictionCost(t raster.Block, at int) (cost int) {
	earlier := 0
	for _, p := range t.Planes {
		miss := int(p[at]) - int(p[at-1]) - int(p[at-t.Stride]) + int(p[at-t.Stride-1])
		cost += bits.Len(uint(max(miss-earlier, earlier-miss)))
		earlier = miss
	}
	return cost
}

func mix(h, v uint32) uint32 { return bits.RotateLeft32((h^v+1)*0x9e3779b1, 15) }

// seen records a hash and says whether it was already there.
func seen(table *[1 << seenBits]uint32, hash uint32) bool {
	place := &table[hash&(1<<seenBits-1)]
	found := *place == hash
	*place = hash
	return found
}
