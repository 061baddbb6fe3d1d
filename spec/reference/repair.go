package reference

import "slices"

// Repair returns a damaged mdlz file as it was first written, by its parity. It
// checks the chunks of the result, and leaves the hash to Decode or Restore.
func Repair(file []byte) (repaired []byte, err error) {
	defer catch(&err)
	var c *container
	f := &fields{file}
	if succeeds(func() { c = readProtected(f) }) {
		must(c.recovery > 0, "a file with parity")
		repaired = newRecoveryShape(size(file)-size(f.rest), c.recovery).withRecovery(file)
	} else {
		shape, chunks := findRecovery(file)
		extended, stripes := shape.extend(file)
		for s, blocks := range stripes {
			shape.mendStripe(blocks, chunks[int64(s)])
		}
		repaired = shape.withRecovery(extended)
	}
	readContainer(repaired)
	return repaired, nil
}

func succeeds(read func()) bool {
	var err error
	func() {
		defer catch(&err)
		read()
	}()
	return err == nil
}

type recoveryChunk struct {
	shape       recoveryShape
	stripe, j   int64
	sums, block []byte
}

func readRecoveryChunk(f *fields, fileSize int64) (c recoveryChunk) {
	protected := f.ranged(1, fileSize, "L")
	c.shape = newRecoveryShape(protected, f.ranged(1, 100, "percent"))
	number := f.ranged(0, c.shape.stripes*c.shape.parity-1, "a recovery chunk's number")
	if c.stripe, c.j = number%c.shape.stripes, number/c.shape.stripes; c.shape.hasSums(c.j) {
		c.sums = f.bytes(4 * c.shape.data)
	}
	c.block = f.bytes(c.shape.blockSize)
	f.end()
	return c
}

// findRecovery returns the sound recovery chunks that have the largest L, by stripe.
func findRecovery(file []byte) (shape recoveryShape, byStripe map[int64][]recoveryChunk) {
	for at, b := range file {
		var c recoveryChunk
		if b != 'r' || !succeeds(func() { c = readRecoveryChunk(&fields{readChunk(&fields{file[at:]}).payload}, size(file)) }) {
			continue
		}
		if c.shape.protected > shape.protected {
			shape, byStripe = c.shape, map[int64][]recoveryChunk{}
		}
		if c.shape == shape && !slices.ContainsFunc(byStripe[c.stripe], func(other recoveryChunk) bool { return other.j == c.j }) {
			byStripe[c.stripe] = append(byStripe[c.stripe], c)
		}
	}
	must(byStripe != nil, "sound parity to repair from")
	return shape, byStripe
}

func (s recoveryShape) mendStripe(blocks [][]byte, chunks []recoveryChunk) {
	withSums := slices.IndexFunc(chunks, func(c recoveryChunk) bool { return c.sums != nil })
	if withSums < 0 {
		return
	}
	var damaged []int64
	sums := fields{chunks[withSums].sums}
	for i, block := range blocks {
		if sums.unsigned(4) != crc(block) {
			damaged = append(damaged, int64(i))
			clear(block)
		}
	}
	must(len(damaged) <= len(chunks), "a parity block for each damaged block")

	// An equation is the coefficients of the damaged blocks, and then their sum.
	var equations [][]byte
	for _, c := range chunks[:len(damaged)] {
		var equation []byte
		for _, i := range damaged {
			equation = append(equation, s.coefficient(c.j, i))
		}
		equation = append(equation, c.block...)
		for i, block := range blocks {
			galoisAddMultiple(equation[len(damaged):], block, s.coefficient(c.j, int64(i)))
		}
		equations = append(equations, equation)
	}
	galoisEliminate(equations)
	for k, i := range damaged {
		copy(blocks[i], equations[k][len(damaged):])
	}
}

// galoisEliminate is Gauss-Jordan elimination. No pivot of a Cauchy matrix is zero.
func galoisEliminate(equations [][]byte) {
	for k, equation := range equations {
		pivot := make([]byte, len(equation))
		galoisAddMultiple(pivot, equation, galoisInverse(equation[k]))
		for _, other := range equations {
			galoisAddMultiple(other, pivot, other[k])
		}
		copy(equation, pivot)
	}
}
