package reference

import (
	"math/big"
	"sync"
)

// One sample

type sample struct {
	*filterPlane
	x, y               int64
	predicted, scale   int64
	echo, doubt, votes int64
}

func (s *sample) p(b int64, t tap) int64 {
	return s.planes[b].positions.read(s.x+t.dx, s.y+t.dy, b == 0, s.x+2*s.y)
}

func (s *sample) e(b int64, t tap) int64 {
	return s.planes[b].errors.read(s.x+t.dx, s.y+t.dy, b == 0, s.x+2*s.y)
}

func (s *sample) predict(w vector) {
	sum := int64(2048)
	for b := range size(w) {
		for t, weight := range w[b] {
			sum += weight * s.p(b, tapsOf(b)[t])
		}
	}
	s.predicted = min(sat(wrap32(sum)>>12), s.top)
}

func (s *sample) distances(field func(int64, tap) int64, b int64, taps []tap, from int64) (sum int64) {
	for _, t := range taps {
		sum += dist(field(b, t), from)
	}
	return sum
}

func (s *sample) log(sum int64) int64 {
	v := min(1<<max(s.unitBits-1, 0)+sum, 65535)
	e := bitLen(v) - 1
	return 256*e + ((v*256)>>e)%256
}

func (s *sample) relative(a, b int64) int64 {
	return clamp((sat(a-b)*(1024-2*(s.scale%256)))>>(s.scale/256), -1024, 1024)
}

func (s *sample) findEcho() {
	references := len(s.planes) - 1
	change := func(b int64, t int) int64 { return sat(s.p(b, tap{}) - s.p(b, ownTaps[t])) }
	var carried [4]int64
	for t := range carried {
		carried[t] = s.p(0, ownTaps[t])
		if references > 0 {
			carried[t] = sat(carried[t] + change(1, t))
		}
	}
	best := carried[0]
	s.doubt = 32767
	for t := range 4 {
		d := dist(carried[t], s.predicted)
		if references == 2 {
			d += 2 * dist(change(1, t), change(2, t))
		}
		if d < s.doubt {
			best, s.doubt = carried[t], d
		}
	}
	for _, c := range carried {
		s.votes += one(c == best)
	}
	s.echo = min(best, s.top)
}

type feature struct {
	name string
	b    int64
	taps []tap
}

func (s *sample) feature(f feature) int64 {
	middle := s.predicted
	if f.b > 0 {
		middle = s.p(f.b, tap{})
	}
	switch f.name {
	case "error-size":
		return s.log(s.distances(s.e, f.b, f.taps, 0)) - s.scale
	case "contrast":
		return s.log(s.distances(s.p, f.b, f.taps, middle)) - s.scale
	case "error":
		return s.relative(s.e(f.b, f.taps[0]), 0)
	case "difference":
		return s.relative(s.p(f.b, f.taps[0]), middle)
	case "above-bottom":
		return s.log(dist(s.predicted, -32768)) - s.scale
	case "below-top":
		return s.log(dist(s.predicted, s.top)) - s.scale
	case "scale":
		return s.scale - 256*(s.unitBits+4)
	case "votes":
		return 64 * s.votes
	case "echo":
		return s.relative(s.echo, s.predicted)
	case "echo-distance":
		return s.log(dist(s.echo, s.predicted)) - s.scale
	case "echo-doubt":
		return s.log(s.doubt) - s.scale
	}
	fail(ErrInvalid, "networks.txt has the unknown feature "+f.name)
	return 0
}

// Distributions

const mass = 1<<28 - 1<<16

var studentCurves = sync.OnceValue(func() (knots [][]int64) {
	for _, nu := range []int64{1, 2, 3, 4, 6, 9, 16, 48} {
		var sum [513]int64
		for i := range int64(512) {
			square := big.NewInt((nu << 40) / (1024*nu + (2*i+1)*(2*i+1)) << 30)
			root := square.Sqrt(square).Int64()
			density := root
			for range nu {
				density = (density * root) >> 30
			}
			sum[i+1] = sum[i] + density
		}
		knots = append(knots, knotsOf(sum))
	}
	return knots
})

func knotsOf(sum [513]int64) []int64 {
	knot := make([]int64, 1026)
	for i := range sum {
		part := big.NewInt(sum[i])
		part.Mul(part, big.NewInt(mass/2)).Div(part, big.NewInt(sum[512]))
		knot[512+i], knot[512-i] = mass/2+part.Int64(), mass/2-part.Int64()
	}
	knot[1025] = mass
	return knot
}

// distribution returns the function below.
func (s *sample) distribution() func(i int64) int64 {
	features := make([]int64, 0, len(s.network.features))
	for _, f := range s.network.features {
		features = append(features, s.feature(f))
	}
	out := s.network.outputs(features)
	shift, rescale, shape, trust := out[0], out[1], out[2], clamp(out[3]+256, 0, 1023)
	knot := s.knots[clamp((shape+1152)>>8, 0, 7)]
	scale := clamp(s.scale+rescale+256, 256*s.unitBits, 4863)
	share := (trust * trust) >> 12
	n := size(s.value)
	return func(i int64) int64 {
		if i == 0 || i == n {
			return one(i == n) << 28
		}
		d := 2*s.edge[i] - 1 - 2*(s.predicted+32768)
		z := (d * (512 - scale%256) * 1024) >> (scale / 256)
		place := clamp(z+1<<21-256*clamp(shift, -2048, 2048), 0, 1<<22)
		low, high := knot[place/4096], knot[place/4096+1]
		c := low + (((high-low)>>4)*(place%4096))>>8
		return (c>>8)*(256-share) + share*(mass>>8)*one(s.echo+32768 < s.edge[i]) + s.edge[i]*(65536/s.edge[n])
	}
}
