package graphic

import "encoding/binary"

// A template picks pixels near the current one. Byte i of above is the column
// i−4 to the right, with bit j for the row j+1 up; bit j of left is the pixel
// j+1 to the left.
type template struct {
	above uint64
	left  uint32
}

func (t template) context(above uint64, left uint32) uint32 {
	picked := above & t.above
	return hash2(uint32(picked>>32), uint32(picked)) + left&t.left
}

var templates = [...]template{
	{0x00_00_01_01_01_00_00_00, 0x01},
	{0x00_01_03_03_03_01_00_00, 0x03},
	{0x07_0f_1f_1f_1f_0f_07_03, 0x3f},
	{0x01_03_07_0f_07_03_01_01, 0x0f},
	{0x00_03_07_07_07_03_01_00, 0x07},
	{0xff_ff_ff_ff_ff_ff_ff_ff, 0xff},
	{0x00_00_3f_ff_3f_00_00_00, 0x01},
	{0x01_01_01_03_01_01_01_01, 0xff},
	{0x00_01_01_03_01_00_00_00, 0x03},
	{0x00_00_00_7f_7f_7f_7f_7f, 0x0f},
	{0x1f_1f_1f_1f_01_00_00_00, 0x01},
}

// bilevelModel codes the pixels of a plane group that has two colours.
type bilevelModel struct {
	mixer
	columns []byte // the eight pixels above, for each column and the margins
	left    uint32
	leftAt  int // the place in the grid that left is valid for
}

func (m *bilevelModel) pushRow(row []uint32) {
	columns := m.columns[margin:][:len(row)]
	for ; len(row) >= 8; row, columns = row[8:], columns[8:] {
		// Eight columns at once: each byte shifts left and takes in its pixel.
		low, high := row[0]|row[1]<<8|row[2]<<16|row[3]<<24, row[4]|row[5]<<8|row[6]<<16|row[7]<<24
		shifted := binary.LittleEndian.Uint64(columns) << 1 & 0xfefefefefefefefe
		binary.LittleEndian.PutUint64(columns, shifted|uint64(high)<<32|uint64(low))
	}
	for x, id := range row {
		columns[x] = columns[x]<<1 | byte(id)
	}
}

// start brings left up to date, and returns the pixels above as a template has them.
func (m *bilevelModel) start(g *planeGroup) (above uint64) {
	if m.leftAt != g.at {
		for _, id := range g.grid[g.at-8 : g.at] {
			m.left = m.left<<1 | id
		}
	}
	return binary.LittleEndian.Uint64(m.columns[g.x:])
}

// nearest returns W + 2·NW + 4·N + 8·NE.
func (m *bilevelModel) nearest(above uint64) uint32 {
	return m.left&1 | uint32(above>>23&2|above>>30&4|above>>37&8)
}

func (m *bilevelModel) finish(g *planeGroup, id uint32) {
	g.grid[g.at] = id
	m.left, m.leftAt = m.left<<1|id, g.at+1
}

func (g *planeGroup) codeBilevel(broken bool) {
	m := &g.bilevel
	g.matches.predict(g)
	above := m.start(g)
	for i, t := range templates[:m.inputs-1] {
		m.set(i+1, t.context(above, m.left))
	}
	m.set(0, g.matches.evidence(1)<<4|m.nearest(above))
	id := ^m.left & 1
	if !broken {
		id = uint32(m.code(g.stream, g.wanted(1), 0, 0))
	}
	m.finish(g, id)
	g.matches.follow(g, id)
	g.matches.search(g, id, m.keys[3], m.keys[2], false)
}
