package lanes

// An Edge holds two sums over one row or column of a block's coefficients. Each
// measures the pixels beside one side of the block, at one frequency along it.
type Edge [2]Row

// A Summary is what finished blocks pass on to the blocks below and beside them.
type Summary struct {
	// Values pairs each coefficient, in sixteenths, with the spread of sizes about it.
	Values Block
	Bottom [8]Edge
	// Trust sums how well each predictor has agreed with the coefficients.
	Trust [Predictors]Row
	// DC is the DC of the block and of its two guides.
	DC [3]Row
	// Present is -1 where the lane has a block, and 0 elsewhere.
	Present Row
}

// A Progress is the state of the blocks being coded.
type Progress struct {
	// Values holds the coefficients so far, the DC as a difference.
	Values Block
	// Top and Left are the mismatch across those sides that is still unexplained.
	Top, Left, Right [8]Edge
	Base             Row
}

// A Context is what the network is shown of a block's surroundings.
type Context struct {
	// Near pairs the sizes above and to the left. Far pairs their spread further
	// out with their running mean along the lane.
	Near, Far Block
	// Facts are which neighbours exist, and the extent; then the mismatches' sizes.
	Facts [2 + 8]Row
	// Guides pairs the sizes of the guides' coefficients.
	Guides Block
}

// surveyGeneric fills the context from the neighbours' values. running holds
// 16 times the running means.
func surveyGeneric(near, far, running, above, left, aboveRight []Row) {
	for k := range near {
		for i := range Count {
			a, l := above[k][i], left[k][i]
			leftSize := size(low(l))
			mean := running[k][i] + (leftSize<<4-running[k][i])>>5
			running[k][i] = mean
			near[k][i] = pair(size(low(a)), leftSize)
			far[k][i] = pair((3*(high(a)+high(l))+high(aboveRight[k][i])<<1)>>3, mean>>4)
		}
	}
}

// summarizeGeneric makes a Summary's values.
func summarizeGeneric(dst, values, far []Row, present *Row) {
	for k := range dst {
		for i := range Count {
			x := clamp(values[k][i]<<4, 32767)
			dst[k][i] = pair(x, (3*size(x)+5*low(far[k][i]))>>3) & present[i]
		}
	}
}

// baseDC is the mean DC of those of the two neighbours that exist. The DC of an
// absent block is zero.
func baseDC(above, left, both int32) int32 { return (above + left) >> (both & 1) }

// openGeneric starts blocks from their neighbours' edges and trust. Right still
// holds the edges of the blocks to the left.
func openGeneric(p *Progress, own, above, left *Summary, c *Context, dcStep, dcInverse int32) {
	for i := range Count {
		hasAbove, hasLeft := above.Present[i], left.Present[i]
		base := baseDC(above.DC[0][i]&hasAbove, left.DC[0][i]&hasLeft, hasAbove&hasLeft)
		p.Base[i] = base
		level := clamp(base*dcStep, 32767)
		for j := range 2 {
			p.Top[0][j][i] = (above.Bottom[0][j][i] - level*dcNear(j)) & hasAbove
			p.Left[0][j][i] = (p.Right[0][j][i] - level*dcNear(j)) & hasLeft
			own.Bottom[0][j][i] = level * dcNear(j)
			p.Right[0][j][i] = level * dcNear(j)
			for f := range 7 {
				p.Top[f+1][j][i] = above.Bottom[f+1][j][i] & hasAbove
				p.Left[f+1][j][i] = p.Right[f+1][j][i] & hasLeft
				own.Bottom[f+1][j][i] = 0
				p.Right[f+1][j][i] = 0
			}
		}
		for j := range Predictors {
			own.Trust[j][i] = 3 * (above.Trust[j][i]&hasAbove + left.Trust[j][i]&hasLeft) >> 3
		}
		c.Facts[0][i] = pair(^hasAbove&512, ^hasLeft&512)
		for f := range 8 {
			c.Facts[2+f][i] = pair(size(inSteps(p.Top[f][0][i], dcInverse)), size(inSteps(p.Left[f][0][i], dcInverse)))
		}
	}
}

// dcNear is the weight of the DC in each sum of an Edge.
func dcNear(j int) int32 { return int32(64 - 64*j) }

// inSteps turns 64ths of a dequantised unit into sixteenths of a step, given
// inverse = 2^14 / step.
func inSteps(x, inverse int32) int32 { return clamp(x, 1<<17-3) * inverse >> 16 }
