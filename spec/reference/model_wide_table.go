package reference

import "math/big"

func readWideTable(s wideStream, f wideFormat) []int64 {
	table := make([]int64, s.field(1<<20-1, "count")+1)
	hasLine := f.fraction > 0 && s.bits(1) == 1
	var exponent int64
	var origin, slope *big.Int
	if hasLine {
		exponent = s.bits(12) - 2048
		origin, slope = s.whole(), s.whole()
	}
	var gaps, steps wideRepeat
	var miss [2]number
	var missed int64
	previous, at := int64(-1)<<(f.bits-1), new(big.Int)
	for i := range table {
		var step int64
		if hasLine {
			step = steps.next(s)
		}
		if step == 0 {
			table[i] = f.wrap(previous + gaps.next(s))
		} else {
			at.Add(at, new(big.Int).SetUint64(uint64(step)))
			u := s.sized(0, &miss[missed])
			missed = one(u != 0)
			point := new(big.Int).Mul(at, slope)
			table[i] = f.wrap(f.nearest(point.Add(point, origin), exponent) + wideUnzigzag(u))
		}
		previous = table[i]
	}
	return table
}

func (s wideStream) whole() *big.Int {
	negative, v := s.bits(1) == 1, new(big.Int)
	for range s.bits(7) {
		v.SetBit(v.Lsh(v, 1), 0, uint(s.bits(1)))
	}
	if negative {
		v.Neg(v)
	}
	return v
}

func (f wideFormat) nearest(v *big.Int, exponent int64) int64 {
	if v.Sign() == 0 {
		return 0
	}
	m := (2*f.bias + 1) << f.fraction
	if e := max(int64(v.BitLen())-1+exponent+f.bias, 1); e <= 2*f.bias {
		shift := exponent - (e - f.bias - f.fraction) + 1
		halves := new(big.Int).Abs(v)
		halves.Lsh(halves, uint(max(shift, 0))).Rsh(halves, uint(max(-shift, 0)))
		m = (e-1)<<f.fraction + (halves.Int64()+1)>>1
	}
	return signedKey(m, int64(v.Sign()))
}

type wideRepeat struct {
	last, again int64
	same        [2]counts
	length      [2]number
}

func (r *wideRepeat) next(s wideStream) int64 {
	if r.again = r.same[r.again].decode(s.stream); r.again == 0 {
		r.last = s.sized(bitLen(r.last), &r.length[one(r.last == 1)])
	}
	return r.last
}
