package lanes

const (
	// SlotBits is the precision of probabilities.
	SlotBits = 22
	// Escape is the first of the two slots that no value has.
	Escape = 1<<SlotBits - 2

	// Shapes counts the curves. Each has 32 knots to an octave of z + 1, for z from
	// 0 to 255, and is linear between them.
	Shapes                     = 16
	Knots                      = 8 * 32
	FallBits, QuantileFallBits = 10, 14
	// ZBits is the number of fraction bits in z, a distance from the mean in scales.
	ZBits = 11

	// OutputShift is the number of fraction bits in an output.
	OutputShift = 21
)

// Tails holds, for each shape and knot, Escape·P(Z > z) above FallBits bits that say by what
// fraction it falls before the next knot. One look-up gives both.
type Tails [Shapes * Knots]int32

// Quantiles holds, for each shape, z at the tails from 2^5 to 2^21, 16 to an octave. Below it
// are QuantileFallBits bits of its fall to the next.
type Quantiles Tails

// A Distribution is a MOEG rounded to integers, with a bin for zero whose width is
// free, so that the support has a probability of its own.
type Distribution struct {
	Mean Row // in 256ths
	// 1/scale is Mantissa · 2^-(Exponent + 3).
	Mantissa, Exponent Row
	Curve              Row // index in Tails of the shape's first knot
	DeadZone           Row // what is added to each side of zero's bin, in 256ths
	Shift              Row // a further shift of the mean, as a z
}

// An Interval is the slots from Start up to End.
type Interval struct{ Start, End Row }

// distributeGeneric turns the network's outputs into a distribution.
func distributeGeneric(s *Step) {
	for i := range Count {
		mean := int32(0)
		for j := range Predictors {
			mean += clamp(s.Outputs[j][i]>>(OutputShift-11), 8191) * s.Predictions[j][i]
		}
		s.Mean[i] = mean >> 7
		// The scale is 2^(t/128 - 4). Between powers of two, 2^x ≈ 1 + x - 0.34·x·(1 - x).
		t := max(min(s.Outputs[LogScale][i]>>(OutputShift-7)+4<<7, 15<<7), 0)
		x := -t & 127
		s.Mantissa[i] = 128 + x - 11*x*(128-x)>>12
		s.Exponent[i] = (t + 127) >> 7
		s.Curve[i] = max(min(s.Outputs[Shape][i]>>(OutputShift-2)+Shapes/2, Shapes-1), 0) * Knots
		s.DeadZone[i] = max(min(s.Outputs[DeadZone][i]>>(OutputShift-6), 512), -112)
		s.Shift[i] = clamp(s.Outputs[Shift][i]>>(OutputShift-ZBits), 4<<ZBits)
	}
}

// below counts the slots of the values below v. It never falls as v rises.
func below(d *Distribution, tails *Tails, v int32, i int) int32 {
	edge := v<<8 - 128 + withSign(d.DeadZone[i], v-1)
	z := clamp(edge-d.Mean[i], 1<<22)*d.Mantissa[i]>>d.Exponent[i] - d.Shift[i]
	place := logarithm(min(abs(z)+1<<ZBits, 256<<ZBits-1)) - (127+ZBits)<<23
	knot := tails[d.Curve[i]+place>>18]
	near := knot >> FallBits
	tail := near - near*(knot&(1<<FallBits-1))>>FallBits*(place>>5&8191)>>13
	return Escape&^(z>>31) - withSign(tail, z)
}

// Below counts the slots that lane i gives to the values below v.
func (d *Distribution) Below(tails *Tails, v int32, i int) int32 { return below(d, tails, v, i) }

// locateGeneric finds the slots of a value in each lane. An absent lane takes them all.
func locateGeneric(dst *Interval, d *Distribution, tails *Tails, value, present *Row) {
	for i := range Count {
		v := value[i]
		start, end := below(d, tails, v, i), below(d, tails, v+1, i)
		dst.Start[i], dst.End[i] = start&present[i], end&present[i]|1<<SlotBits&^present[i]
	}
}

// guessGeneric estimates the value that has a slot. Since a guess is then checked,
// this is no part of the format.
func guessGeneric(value *Row, d *Distribution, quantiles *Quantiles, slot, present *Row) {
	for i := range Count {
		side := slot[i] - Escape/2
		place := logarithm(max(Escape/2-abs(side), 1<<5)) - (127+5)<<23
		knot := quantiles[d.Curve[i]+place>>19]
		z := knot>>QuantileFallBits - knot&(1<<QuantileFallBits-1)*(place>>9&1023)>>10
		at := d.Mean[i] + clamp(withSign(z, side)+d.Shift[i], 1<<17)*quotient(1<<20, d.Mantissa[i])>>(20-d.Exponent[i])
		value[i] = clamp(withSign(max(abs(at)+128-d.DeadZone[i], 0)>>8, at), 32767) & present[i]
	}
}

// quotient is a / b, for numbers small enough that a float's division is exact.
func quotient(a, b int32) int32 { return a / b }
