package learner

// The fields of a pixel's record, in 256ths of a level. A field of an earlier plane
// is that of the plane being coded plus the earlier plane's distance, 1 or 2.
const (
	valueField  = 0
	errorField  = 3 // the value less the mixture's mean
	excessField = 5 // plus 1 or 2: the value less that of the earlier plane
	unrestField = 8 // a running mean of the errors' sizes, over a wide area
	fields      = 9

	// references is how many earlier planes a sample is predicted from.
	references = 2
	margin     = 4
	// stripRows is how many rows are coded in one go. It changes no bits.
	stripRows = 8
)

// A canvas holds a record for each pixel of a strip of a tile, and of a margin round it.
type canvas struct {
	width, height int // of the tile
	top           int // of the strip
	records       []int32
}

func newCanvas(width, height int) *canvas {
	return &canvas{width, height, 0, make([]int32, (width+2*margin)*(stripRows+2*margin)*fields)}
}

func (c *canvas) bottom() int { return min(c.top+stripRows, c.height) }

// offset returns the distance from a pixel's record to a neighbour's.
func (c *canvas) offset(p point) int { return (p.y*(c.width+2*margin) + p.x) * fields }

func (c *canvas) at(x, y int) int { return c.offset(point{x + margin, y - c.top + margin}) }

func (c *canvas) record(at int) *[fields]int32 { return (*[fields]int32)(c.records[at:]) }

// A trail is what the next plane needs of each pixel of a tile and its margin: the
// values and errors of a plane and of the one before it.
type trail struct{ pixels [][4]int32 }

// rows returns some whole rows, in the canvas and in a trail.
func (c *canvas) rows(t *trail, from, to int) (records []int32, pixels [][4]int32) {
	pitch := c.width + 2*margin
	return c.records[c.at(-margin, from):], t.pixels[(from+margin)*pitch : (to+margin)*pitch]
}

// moveTo goes to the first strip or the next, and fills in the earlier planes, if there are any.
func (c *canvas) moveTo(top int, earlier *trail) {
	if top > 0 {
		clear(c.records[copy(c.records, c.records[c.at(-margin, top-margin):]):])
	}
	if c.top = top; earlier == nil {
		return
	}
	const reachBelow = 2
	records, pixels := c.rows(earlier, top-margin, c.bottom()+reachBelow)
	for i, p := range pixels {
		r := (*[fields]int32)(records[i*fields:])
		r[valueField+1], r[valueField+2], r[errorField+1], r[errorField+2] = p[0], p[1], p[2], p[3]
	}
}

// leave adds the strip just coded to a trail, with any margin above or below the tile.
func (c *canvas) leave(t *trail) {
	from, to := c.top, c.bottom()
	if from == 0 {
		from, t.pixels = -margin, make([][4]int32, (c.width+2*margin)*(c.height+2*margin))
	}
	if to == c.height {
		to += margin
	}
	records, pixels := c.rows(t, from, to)
	for i := range pixels {
		r := (*[fields]int32)(records[i*fields:])
		pixels[i] = [4]int32{r[valueField], r[valueField+1], r[errorField], r[errorField+1]}
	}
}

// spread copies a sample just coded into the parts of the margin that it stands in for.
func (c *canvas) spread(x, y int) {
	from := c.record(c.at(x, y))
	fill := func(left, top, right, bottom int) {
		for y := top; y <= bottom; y++ {
			for x := left; x <= right; x++ {
				r := c.record(c.at(x, y))
				for _, f := range [...]int{valueField, errorField, excessField + 1, excessField + 2, unrestField} {
					r[f] = from[f]
				}
			}
		}
	}
	if y == 0 {
		fill(x, -margin, x+margin, -1)
	}
	if x == 0 {
		fill(-margin, y, -1, y+1)
	}
	if x == c.width-1 {
		fill(x+1, y, x+margin, y)
	}
	if y == c.height-1 {
		fill(x, y+1, x, y+margin)
	}
}

type point struct{ x, y int }

// causal lists the neighbours that are coded before a sample, the nearest first.
var causal = [...]point{
	{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {-2, 0}, {0, -2}, {-2, -1}, {2, -1}, {-1, -2}, {1, -2}, {-2, -2}, {2, -2},
	{-3, 0}, {0, -3}, {-3, -1}, {3, -1}, {-1, -3}, {1, -3}, {-3, -2}, {3, -2}, {-2, -3}, {2, -3}, {-4, 0}, {0, -4},
}

// around lists the neighbours in an earlier plane, the nearest first.
var around = [...]point{
	{0, 0}, {-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}, {-2, 0}, {0, -2}, {2, 0}, {0, 2},
}
