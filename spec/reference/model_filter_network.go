package reference

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

type network struct {
	features []feature
	hidden   []int64
	units    [][]int64
}

func standardNetwork(text string, networkSize, references int64) (n network) {
	wanted := false
	for line := range strings.Lines(text) {
		words := strings.Fields(line)
		if len(words) == 0 || line[0] == '#' || !wanted && words[0] != "network" {
			continue
		}
		switch v := parseIntegers(words[1:]); words[0] {
		case "network":
			wanted = v[0] == networkSize && v[1] == references
		case "hidden":
			n.hidden = v
		case "unit":
			n.units = append(n.units, v)
		default:
			f := feature{name: words[0], b: v[0]}
			for pair := range slices.Chunk(v[1:], 2) {
				f.taps = append(f.taps, tap{pair[0], pair[1]})
			}
			n.features = append(n.features, f)
		}
	}
	must(n.units != nil, fmt.Sprintf("network %d %d in networks.txt", networkSize, references))
	return n
}

func parseIntegers(words []string) (values []int64) {
	for _, word := range words {
		v, err := strconv.ParseInt(word, 10, 64)
		must(err == nil, "decimal integers in networks.txt")
		values = append(values, v)
	}
	return values
}

func (n network) outputs(features []int64) []int64 {
	units := n.units
	evaluate := func(count, lowest int64, inputs []int64) []int64 {
		values := make([]int64, 0, count)
		for _, weights := range units[:count] {
			var sum int64
			for i, w := range weights {
				sum += w * inputs[i]
			}
			values = append(values, max(sat(sum>>10), lowest))
		}
		units = units[count:]
		return values
	}
	constant := []int64{256}
	first := evaluate(n.hidden[0], 0, slices.Concat(features, constant))
	second := evaluate(orZero(n.hidden, 1), 0, slices.Concat(constant, first))
	return evaluate(4, -32768, slices.Concat(features, constant, first, second))
}
