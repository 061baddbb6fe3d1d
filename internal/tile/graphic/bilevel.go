package graphic

import "encoding/binary"

// A template picks pixels near the current one. Byte i of above is the column
// i−4 to the right, with bit j for the row j+1 up; bit j of left is the pixel
// j+1 to the left.
type template struct {
	above uint64
	left  uint32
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

// bilevelModel codes the pixels of a band that has two colours.
type bilevelModel struct {
	mixer
	columns []byte // the eight pixels above, for each column and the margins
	left    uint32
	leftAt  int // the place in the grid that left is valid for
}

func (m *bilevelModel) reset(b *band) {
	m.mixer.reset(b.bilevelInputs, b.tableBits+2, temper{20000, 800})
	m.columns, m.leftAt = zeroed(m.columns, b.stride), 0
}

func (m *bilevelModel) pushRow(row []uint32) {
	columns := m.columns[margin:][:len(row)]
	for x, id := range row {
		columns[x] = columns[x]<<1 | byte(id)
	}
}

func (b *band) codeBilevel(broken bool) {
	m := &b.bilevel
	if m.leftAt != b.at {
		for _, id := range b.grid[b.at-8 : b.at] {
			m.left = m.left<<1 | id
		}
	}
	above := binary.LittleEndian.Uint64(m.columns[b.x:])
	for i, t := range templates[:m.inputs-1] {
		picked := above & t.above
		m.set(i+1, hash2(uint32(picked>>32), uint32(picked))+m.left&t.left)
	}
	near := m.left&1 | uint32(above>>23&2|above>>30&4|above>>37&8)
	m.set(0, b.matches.opinions(1)<<4|near)
	id := ^m.left & 1
	if !broken {
		id = uint32(m.code(b.stream, b.wanted(1), 0, 0))
	}
	b.grid[b.at] = id
	m.left, m.leftAt = m.left<<1|id, b.at+1
	b.matches.follow(b, id)
	b.matches.search(b, id, m.keys[3], m.keys[2], false)
}
