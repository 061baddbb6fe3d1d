package reference

import "sort"

// seenColours is the state of "Colours seen so far".
type seenColours struct {
	count                  map[int64]int64
	hits, expected, weight [9][6]int64
	done                   int64
}

func newSeenColours() *seenColours { return &seenColours{count: map[int64]int64{}} }

func (c *seenColours) renew() {
	for t := range c.weight {
		for class := range c.weight[t] {
			hits, expected := &c.hits[t][class], &c.expected[t][class]
			c.weight[t][class] = clamp(((*hits+1<<24)<<8)/(*expected+1<<24), 1, 65535)
			*hits -= *hits >> 6
			*expected -= *expected >> 6
		}
	}
}

// A seenWindow is the seven levels around one sample's prediction.
type seenWindow struct {
	first, row, t, inverse int64
	class, slots, moved    [7]int64
}

func (c *seenColours) window(s *sample, below func(i int64) int64) (w seenWindow) {
	n := size(s.value)
	middle := sort.Search(int(n), func(i int) bool { return s.predicted+32768 < s.edge[i+1] })
	w.first = clamp(int64(middle)-3, 0, n-7)
	key := (s.p(1, tap{})&0xFFFF)<<16 + s.p(size(s.planes)-1, tap{})&0xFFFF
	w.row = int64(uint32(key) * 0x9E3779B1 >> 11)
	var total int64
	for j := range int64(7) {
		total += c.count[w.row+w.first+j]
		w.class[j] = bitLen(c.count[w.row+w.first+j])
	}
	w.t = bitLen(total)

	var upTo [8]int64
	for j := range int64(7) {
		w.slots[j] = below(w.first+j+1) - below(w.first+j)
		upTo[j+1] = upTo[j] + w.slots[j]*c.weight[w.t][w.class[j]]
	}
	w.inverse = (1 << 60) / upTo[7]
	factor := (w.inverse * (below(w.first+7) - below(w.first) - 7)) >> 28
	for j := range int64(7) {
		w.moved[j] = below(w.first) + j + (upTo[j]*factor)>>32
	}
	return w
}

func (c *seenColours) decode(s *sample, decodeLevel func(below func(i int64) int64) int64) int64 {
	if c.done%512 == 0 {
		c.renew()
	}
	below := s.distribution()
	w := c.window(s, below)
	level := decodeLevel(func(i int64) int64 {
		if j := i - w.first; j >= 1 && j <= 6 {
			return w.moved[j]
		}
		return below(i)
	})
	c.learn(w, level)
	return level
}

func (c *seenColours) learn(w seenWindow, i int64) {
	if c.done%4 == 0 && w.first <= i && i <= w.first+6 {
		c.hits[w.t][w.class[i-w.first]] += 1 << 24
		for j, class := range w.class {
			c.expected[w.t][class] += (w.slots[j] * w.inverse) >> 28
		}
	}
	if c.count[w.row+i] < 31 {
		c.count[w.row+i]++
	} else {
		for j := range int64(7) {
			c.count[w.row+w.first+j] = (c.count[w.row+w.first+j] + 1) >> 1
		}
	}
	c.done++
}
