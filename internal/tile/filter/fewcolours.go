package filter

import "github.com/mdlz/mdlz/internal/raster"

// hasFewColours guesses whether weighing the colours seen so far is worth its time. Among
// scattered pixels of an ordinary picture, a colour has a neighbour one level away more
// often than it comes twice. Where only some colours are possible, it is the reverse.
func hasFewColours(t raster.Block, planes []*plane) bool {
	const pixels, hashBits = 1 << 14, 18
	if len(planes) < 2 {
		return false
	}
	planes = planes[:min(len(planes), 1+maxReferences)]
	last := planes[len(planes)-1]
	counts, colours := make([]uint8, 1<<hashBits), make([]uint32, 0, pixels)
	for i, stride := 0, t.Width*t.Height/pixels|1; i < t.Width*t.Height; i += stride {
		at, hash := i/t.Width*t.Stride+i%t.Width, uint32(0)
		for _, p := range planes[:len(planes)-1] {
			hash = (hash + uint32(t.Planes[p.channel][at])) * 0x9e3779b1
		}
		level := last.alphabet.Level(last.positionTable()[t.Planes[last.channel][at]])
		colour := (hash>>(32-hashBits) + uint32(level)) % (1 << hashBits)
		if counts[colour] == 0 {
			colours = append(colours, colour)
		}
		counts[colour] = min(counts[colour]+1, 2)
	}
	twice, adjacent := 0, 0
	for _, colour := range colours {
		twice += toBit(counts[colour] > 1)
		adjacent += toBit(counts[(colour+1)%(1<<hashBits)] > 0)
	}
	return twice > 2*adjacent+len(colours)/50
}
