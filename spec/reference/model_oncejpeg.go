package reference

import "image"

// The payload and the samples of once-jpeg.md.

func init() { models[9] = model{pixelKind, decodeOnceJPEG} }

// A onceJPEG is the frame that a tile lies in.
type onceJPEG struct {
	left, top, right, bottom int64
	repeats                  bool
	components               []component
	samples                  [][][]int64 // by component, y and x
	corrections              *stream
}

func decodeOnceJPEG(out Page, in layerInput) {
	must(len(in.dictionary) == 0, "an empty dictionary for the once-jpeg model")
	channels := size(out.Channels)
	if out.Depth != 8 || channels != 1 && channels != 3 {
		decodeRaw(out, in)
		return
	}
	f := &fields{in.payload}
	corner := f.unsigned(1)
	j := &onceJPEG{repeats: inRange(f.unsigned(1), 0, 1, "repeats") == 1, components: readComponents(f, channels)}
	for c, parameters := range j.components {
		inRange(max(parameters.h, parameters.v), 1, 1+one(c == 0 && channels == 3), "H or V")
	}
	h, v := largestFactors(j.components)
	j.left, j.top = inRange(corner>>4, 0, 8*h-1, "left"), inRange(corner&15, 0, 8*v-1, "top")
	j.right, j.bottom = j.left+out.Width, j.top+out.Height

	frame := page{depth: 16, channels: channels}
	for _, c := range j.components {
		frame.spans = append(frame.spans, 64*c.h*c.v)
	}
	cells := frame.blank(ceilDiv(j.right, 8*h), ceilDiv(j.bottom, 8*v))
	decodeCoefficients(cells, layerInput{payload: f.bytes(f.varint()), components: j.components})

	j.corrections = newStream(f.rest)
	var sets [2]sampleCorrections
	for c := range j.components {
		j.samples = append(j.samples, j.decodeSamples(cells, c, &sets[min(c, 1)]))
	}
	j.decodePixels(out)
}

func (j *onceJPEG) flag(b *counts) bool { return b.decode(j.corrections) == 1 }

func (j *onceJPEG) unary(b []counts) (v int64) {
	for v < size(b) && j.flag(&b[v]) {
		v++
	}
	return v
}

func wrapByte(v int64) int64 { return int64(int8(v)) }

// shown returns a component's shown samples and blocks.
func (j *onceJPEG) shown(c int) (samples, blocks image.Rectangle) {
	h, v := j.components[0].h/j.components[c].h, j.components[0].v/j.components[c].v
	scaled := func(h, v int64) image.Rectangle {
		return image.Rect(int(j.left/h), int(j.top/v), int((j.right-1)/h+1), int((j.bottom-1)/v+1))
	}
	return scaled(h, v), scaled(8*h, 8*v)
}

type sampleCorrections struct {
	class              [8][8][7]counts
	differs, backwards [8][9][5]counts
	excess             [8][2]number
}

// decodeSamples returns the w by h samples that a component shows in the frame.
// Those outside its shown blocks are never read.
func (j *onceJPEG) decodeSamples(cells Page, c int, set *sampleCorrections) [][]int64 {
	shown, blocks := j.shown(c)
	samples := grid[int64](int64(shown.Max.Y), int64(shown.Max.X))
	classes := map[image.Point]int64{}
	for y := blocks.Min.Y; y < blocks.Max.Y; y++ {
		for x := blocks.Min.X; x < blocks.Max.X; x++ {
			fine := inverseTransform(cellBlock(cells, c, j.components[c], int64(x), int64(y)), j.components[c].steps)
			k := j.unary(set.class[classes[image.Pt(x-1, y)]][classes[image.Pt(x, y-1)]][:])
			classes[image.Pt(x, y)] = k
			var errs [9][9]int64 // with zeros above and to the left
			for i, value := range fine {
				row, column := i/8, i%8
				at := image.Pt(8*x+column, 8*y+row)
				if k != 0 && at.In(shown) {
					errs[row+1][column+1] = j.sampleError(set, k, value, errs[row+1][column]+errs[row][column+1])
				}
				if at.X < shown.Max.X && at.Y < shown.Max.Y {
					samples[at.Y][at.X] = (clipByte(value>>4+128) + errs[row+1][column+1]) & 255
				}
			}
		}
	}
	return samples
}

// sampleError is given 16·v + f, and W + N.
func (j *onceJPEG) sampleError(set *sampleCorrections, k, fine, around int64) int64 {
	var direction, nearness int64
	switch v, f := fine>>4, fine&15; {
	case v+128 < 0:
		direction, nearness = 1, 8
	case v+128 > 255:
		direction, nearness = -1, 8
	case f >= 8:
		direction, nearness = 1, f-8
	default:
		direction, nearness = -1, 7-f
	}
	trend := within(around*direction, 2) + 2
	if !j.flag(&set.differs[k][nearness][trend]) {
		return 0
	}
	if j.flag(&set.backwards[k][nearness][trend]) {
		direction = -direction
	}
	return wrapByte(direction * (1 + set.excess[k][one(around*direction > 2)].unsigned(j.corrections)))
}
