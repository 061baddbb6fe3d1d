package cosine

import "image"

// An Upsampler brings a component to the picture's size as libjpeg-turbo does. A
// component of half the size one way or both is smoothed, with 3/4 of the nearer
// sample and 1/4 of the farther. Any other has its samples repeated.
type Upsampler struct {
	// own and cell are a cell's size in the component's samples and in pixels.
	own, cell image.Point
	// size counts the samples that show. Those at the edges repeat outwards.
	size                     image.Point
	smoothAcross, smoothDown bool
	// stream counts the samples of each separate stream, and is zero if there is one.
	stream image.Point
}

// Upsampler returns that of a component.
func (f *Frame) Upsampler(c int) Upsampler {
	u := Upsampler{own: image.Pt(Side*f.Components[c].H, Side*f.Components[c].V), cell: f.Cell()}
	u.size = image.Pt(scaleUp(f.Width, u.own.X, u.cell.X), scaleUp(f.Height, u.own.Y, u.cell.Y))
	halfWide, halfHigh := 2*u.own.X == u.cell.X, 2*u.own.Y == u.cell.Y
	u.smoothAcross = halfWide && u.size.X > 2 && (halfHigh || u.own.Y == u.cell.Y)
	u.smoothDown = halfHigh && (u.smoothAcross || u.own.X == u.cell.X)
	return u
}

// Repeat turns smoothing off, as some decoders do.
func (u *Upsampler) Repeat() { u.smoothAcross, u.smoothDown = false, false }

// separate keeps smoothing within streams of some cells, as libtiff decodes each
// strip or tile alone. A tile's samples go on past the picture's edge.
func (u *Upsampler) separate(cells, page image.Point) {
	cells = image.Pt(min(max(cells.X, 0), page.X), min(max(cells.Y, 0), page.Y))
	if u.stream = image.Pt(cells.X*u.own.X, cells.Y*u.own.Y); cells.X > 0 {
		u.size = image.Pt(page.X*u.own.X, page.Y*u.own.Y)
	}
}

// streamAround returns the first and last sample of the stream that has one, along one side.
func streamAround(sample, stream, size int) (first, last int) {
	if stream == 0 {
		return 0, size - 1
	}
	first = sample - sample%stream
	return first, first + min(stream, size-first) - 1
}

// Size counts the component's samples that show.
func (u *Upsampler) Size() image.Point { return u.size }

// scaleUp and scaleDown return n × own / cell, rounded up and down, without overflow.
func scaleUp(n, own, cell int) int   { return n/cell*own + (n%cell*own+cell-1)/cell }
func scaleDown(n, own, cell int) int { return n/cell*own + n%cell*own/cell }

// SourceRows returns the rows of samples that a row of pixels is made from.
func (u *Upsampler) SourceRows(y int) (near, far int) {
	near = scaleDown(y, u.own.Y, u.cell.Y)
	if !u.smoothDown {
		return near, near
	}
	first, last := streamAround(near, u.stream.Y, u.size.Y)
	return near, min(max(near+y%2*2-1, first), last)
}

// Upsample fills dst with the pixels from a place on. near and far start at sample left.
func (u *Upsampler) Upsample(dst []uint16, at image.Point, near, far []uint16, left int) {
	switch {
	case u.smoothAcross:
		// The rounding alternates, so that it has no bias. Where far is near, the
		// sum is four times (3 × this + other), to which libjpeg adds 1 and 2.
		rounding := [2]uint32{4, 8}
		if u.smoothDown {
			rounding = [2]uint32{8, 7}
		}
		first, last := 0, -1
		for i := range dst {
			x := at.X + i
			this := x>>1 - left
			if this > last {
				first, last = streamAround(x>>1, u.stream.X, u.size.X)
				first, last = max(first-left, 0), last-left
			}
			other := min(max(this+x&1*2-1, first), last)
			sum := 9*uint32(near[this]) + 3*(uint32(far[this])+uint32(near[other])) + uint32(far[other])
			dst[i] = uint16((sum + rounding[x&1]) >> 4)
		}
	case u.smoothDown:
		near, far = near[at.X-left:][:len(dst)], far[at.X-left:][:len(dst)]
		for i := range dst {
			dst[i] = (3*near[i] + far[i] + uint16(1+at.Y&1)) >> 2
		}
	case u.own.X == u.cell.X:
		copy(dst, near[at.X-left:])
	default:
		for i := range dst {
			dst[i] = near[scaleDown(at.X+i, u.own.X, u.cell.X)-left]
		}
	}
}
