package bmp

import (
	"math"
	"math/bits"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A bitField is the place of one channel in a pixel.
type bitField struct{ shift, width int }

func (f bitField) top() uint32  { return 1<<f.width - 1 }
func (f bitField) mask() uint32 { return f.top() << f.shift }

// A layout says how a file stores its pixels.
type layout struct {
	info     raster.Info
	bitCount int
	topDown  bool

	paletteAt, entrySize int // of an indexed image

	fields []bitField // of any other, one a channel
	fixed  uint32     // the bits outside the fields
}

func (l *layout) indexed() bool     { return l.bitCount <= 8 }
func (l *layout) sampleBits() int64 { return int64(l.info.Width) * int64(l.bitCount) }
func (l *layout) rowSize() int      { return int((l.sampleBits() + 31) / 32 * 4) }

// flip turns a row's place in the page into its place in the file, or back.
func (l *layout) flip(y int) int {
	if l.topDown {
		return y
	}
	return l.info.Height - 1 - y
}

// setMasks gives the channels one depth. A wider mask than a sample can hold
// leaves its low bits unused.
func (l *layout) setMasks(masks []uint32) error {
	var used uint32
	for _, mask := range masks {
		f := bitField{bits.TrailingZeros32(mask) % 32, bits.OnesCount32(mask)}
		if f.mask() != mask || used&mask != 0 || bits.Len32(mask) > l.bitCount {
			return fault.Invalid("BMP bit masks overlap, have gaps or pass the end of the pixel")
		}
		used |= mask
		excess := max(f.width-raster.MaxDepth, 0)
		l.fields = append(l.fields, bitField{f.shift + excess, f.width - excess})
		l.info.Depth = max(l.info.Depth, f.width-excess)
	}
	if slices.ContainsFunc(l.fields, func(f bitField) bool { return f.width == 0 || f.width != l.info.Depth }) {
		l.info.Depth = max(l.info.Depth, 8)
	}
	l.info.Color, l.info.Channels = raster.RGB, len(l.fields)
	if len(masks) > 3 {
		l.info.Alpha = raster.StraightAlpha
	}
	return nil
}

// unused returns the bits of a pixel that no channel has.
func (l *layout) unused() uint32 {
	if l.indexed() {
		return 0
	}
	mask := bitField{0, l.bitCount}.mask()
	for _, f := range l.fields {
		mask &^= f.mask()
	}
	return mask
}

// addExtras makes extra channels of the unused bits that vary, and fixes the
// others to their value in a pixel.
func (l *layout) addExtras(varying, pixel uint32) error {
	for varying&l.unused() != 0 {
		shift := bits.TrailingZeros32(varying & l.unused())
		l.fields = append(l.fields, bitField{shift, min(bits.TrailingZeros32(^(l.unused() >> shift)), l.info.Depth)})
		if l.info.Channels++; l.info.Channels > raster.MaxChannels {
			return fault.Unsupported("BMP has data in too many unused bits")
		}
	}
	l.fixed = pixel & l.unused()
	return nil
}

func (l *layout) pixel(row []byte, x int) (v uint32) {
	size := l.bitCount / 8
	for i, b := range row[x*size:][:size] {
		v |= uint32(b) << (8 * i)
	}
	return v
}

// wholeByte reports whether a field can be copied without shifts or scaling.
func (l *layout) wholeByte(f bitField) bool {
	return l.info.Depth == 8 && f.width == 8 && f.shift%8 == 0
}

func (l *layout) unpack(rows [][]uint16, row []byte) {
	if l.indexed() {
		raster.Unpack(rows, row, l.bitCount, raster.BigEndian)
	}
	size, full := l.bitCount/8, uint32(1)<<l.info.Depth-1
	for c, f := range l.fields {
		samples := rows[c]
		if l.wholeByte(f) {
			for x := range samples {
				samples[x] = uint16(row[x*size+f.shift/8])
			}
			continue
		}
		for x := range samples {
			samples[x] = uint16(((l.pixel(row, x)>>f.shift&f.top())*full + f.top()/2) / max(f.top(), 1))
		}
	}
}

func (l *layout) pack(row []byte, rows [][]uint16) {
	if l.indexed() {
		raster.Pack(row, rows, l.bitCount, raster.BigEndian)
		return
	}
	size, full := l.bitCount/8, uint32(1)<<l.info.Depth-1
	clear(row)
	for x := 0; l.fixed != 0 && x < l.info.Width; x++ {
		addBits(row[x*size:], l.fixed)
	}
	for c, f := range l.fields {
		if l.wholeByte(f) {
			for x, v := range rows[c] {
				row[x*size+f.shift/8] |= byte(v)
			}
			continue
		}
		for x, v := range rows[c] {
			addBits(row[x*size:], (uint32(v)*f.top()+full/2)/full<<f.shift)
		}
	}
}

func addBits(pixel []byte, v uint32) {
	for i := 0; v != 0; i, v = i+1, v>>8 {
		pixel[i] |= byte(v)
	}
}

// togglePalette clears the palette's colours in a prefix, or puts them back.
func (l *layout) togglePalette(p prefix) {
	for i, entry := range l.info.Palette {
		for part := range 3 {
			p[l.paletteAt+i*l.entrySize+part] ^= byte(entry[2-part] >> 8)
		}
	}
}

func (l *layout) write(w recipe.Writer, p prefix) {
	l.togglePalette(p)
	w.Text(p)
	form := int64(l.bitCount) << 1
	if l.topDown {
		form++
	}
	w.Number(form)
	if l.indexed() {
		w.Number(int64(l.paletteAt))
		w.Number(int64(l.entrySize))
		return
	}
	for _, f := range l.fields {
		w.Number(int64(f.shift))
		w.Number(int64(f.width))
	}
	w.Number(int64(l.fixed))
}

func readLayout(r *recipe.Reader, info raster.Info) (*layout, prefix, error) {
	p, form := prefix(r.Text(maxPrefix)), r.Int(math.MaxInt8)
	l := &layout{info: info, bitCount: form >> 1, topDown: form&1 != 0}
	if !validBitCount(l.bitCount) || info.Width > maxWidth {
		return nil, nil, r.Reject("has no valid BMP bit count or width")
	}
	if l.indexed() {
		l.paletteAt, l.entrySize = r.Int(len(p)), r.Int(4)
		if info.Channels != 1 || info.Depth != l.bitCount || l.entrySize < 3 || l.paletteAt+len(info.Palette)*l.entrySize > len(p) {
			return nil, nil, r.Reject("has a BMP palette that does not fit the page")
		}
		l.togglePalette(p)
		return l, p, r.Err()
	}
	for range info.Channels {
		shift := r.Int(l.bitCount - 1)
		l.fields = append(l.fields, bitField{shift, r.Int(min(l.bitCount-shift, raster.MaxDepth))})
	}
	l.fixed = uint32(r.Number(1<<l.bitCount - 1))
	return l, p, r.Err()
}
