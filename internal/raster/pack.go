package raster

// ByteOrder is the order of the bytes of a 16-bit sample.
type ByteOrder bool

// The byte orders.
const (
	BigEndian    ByteOrder = false
	LittleEndian ByteOrder = true
)

// PackedSize returns the bytes that count samples fill at depth bits each.
func PackedSize(count, depth int) int {
	return int((int64(count)*int64(depth) + 7) / 8)
}

// Unpack splits interleaved samples of depth bits into rows, one a channel and
// all of one length. Samples run from the high bit of each byte; order matters
// only at depth 16.
func Unpack(rows [][]uint16, packed []byte, depth int, order ByteOrder) {
	channels := len(rows)
	switch {
	case depth == 8 && channels == 3:
		unpackRGB(packed[:3*len(rows[0])], rows[0], rows[1][:len(rows[0])], rows[2][:len(rows[0])])
	case depth == 8:
		for c, row := range rows {
			for x := range row {
				row[x] = uint16(packed[x*channels+c])
			}
		}
	case depth == 16:
		high, low := order.offsets()
		for c, row := range rows {
			for x := range row {
				i := 2 * (x*channels + c)
				row[x] = uint16(packed[i+high])<<8 | uint16(packed[i+low])
			}
		}
	default:
		held, bits, next := uint32(0), 0, 0
		for x := range rows[0] {
			for _, row := range rows {
				for ; bits < depth; bits += 8 {
					held = held<<8 | uint32(packed[next])
					next++
				}
				bits -= depth
				row[x] = uint16(held >> bits & (1<<depth - 1))
			}
		}
	}
}

// Pack is the inverse of Unpack. Spare bits in the last byte are zero.
func Pack(packed []byte, rows [][]uint16, depth int, order ByteOrder) {
	channels := len(rows)
	switch {
	case depth == 8 && channels == 3:
		packRGB(packed[:3*len(rows[0])], rows[0], rows[1][:len(rows[0])], rows[2][:len(rows[0])])
	case depth == 1 && channels == 1:
		packBits(packed, rows[0])
	case depth == 8:
		for c, row := range rows {
			for x, v := range row {
				packed[x*channels+c] = byte(v)
			}
		}
	case depth == 16:
		high, low := order.offsets()
		for c, row := range rows {
			for x, v := range row {
				i := 2 * (x*channels + c)
				packed[i+high], packed[i+low] = byte(v>>8), byte(v)
			}
		}
	default:
		held, bits, next := uint32(0), 0, 0
		for x := range rows[0] {
			for _, row := range rows {
				held = held<<depth | uint32(row[x])
				for bits += depth; bits >= 8; next++ {
					bits -= 8
					packed[next] = byte(held >> bits)
				}
			}
		}
		if bits > 0 {
			packed[next] = byte(held << (8 - bits))
		}
	}
}

func unpackRGB(packed []byte, r, g, b []uint16) {
	x := vectorPixels(len(r))
	if x > 0 {
		unpackRGBVector(&packed[0], &r[0], &g[0], &b[0], x)
	}
	for ; x < len(r); x++ {
		pixel := packed[3*x : 3*x+3 : 3*x+3]
		r[x], g[x], b[x] = uint16(pixel[0]), uint16(pixel[1]), uint16(pixel[2])
	}
}

func packRGB(packed []byte, r, g, b []uint16) {
	x := vectorPixels(len(r))
	if x > 0 {
		packRGBVector(&packed[0], &r[0], &g[0], &b[0], x)
	}
	for ; x < len(r); x++ {
		pixel := packed[3*x : 3*x+3 : 3*x+3]
		pixel[0], pixel[1], pixel[2] = byte(r[x]), byte(g[x]), byte(b[x])
	}
}

func packBits(packed []byte, row []uint16) {
	for ; len(row) >= 8; packed, row = packed[1:], row[8:] {
		packed[0] = byte(row[0]<<7 | row[1]<<6 | row[2]<<5 | row[3]<<4 | row[4]<<3 | row[5]<<2 | row[6]<<1 | row[7])
	}
	if len(row) > 0 {
		var last [8]uint16
		copy(last[:], row)
		packBits(packed, last[:])
	}
}

func (o ByteOrder) offsets() (high, low int) {
	if o == LittleEndian {
		return 1, 0
	}
	return 0, 1
}
