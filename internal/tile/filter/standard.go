package filter

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mdlz/mdlz/spec/networks"
)

// networkSizes counts the sizes of standard network: small, medium and large.
const networkSizes = 3

var measureNames = []string{"error-size", "contrast", "error", "difference", "above-bottom", "below-top", "scale", "votes", "echo", "echo-distance", "echo-doubt"}

// standardNetworks parses each network of the specification when it is first used.
var standardNetworks = sync.OnceValue(func() (list []func() *network) {
	for _, text := range strings.Split(networks.Text, "\nnetwork ")[1:] {
		list = append(list, sync.OnceValue(func() *network { return parseNetwork(text) }))
	}
	return list
})

func standardNetwork(size, references int) *network {
	return standardNetworks()[size*(maxReferences+1)+references]()
}

// parseNetwork reads text that is part of the program, so it checks nothing. A
// test holds that format gives the same text back.
func parseNetwork(text string) *network {
	n := new(network)
	for line := range strings.Lines(text) {
		keyword, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		var numbers []int
		for field := range strings.FieldsSeq(rest) {
			v, _ := strconv.Atoi(field)
			numbers = append(numbers, v)
		}
		if m := slices.Index(measureNames, keyword); m >= 0 {
			f := feature{measure: measure(m), back: numbers[0]}
			for pair := range slices.Chunk(numbers[1:], 2) {
				f.taps = append(f.taps, offset{pair[0], pair[1]})
			}
			n.features = append(n.features, f)
		} else if keyword == "hidden" {
			n.hidden = numbers
		} else if keyword == "unit" {
			weights := make([]int16, len(numbers))
			for i, v := range numbers {
				weights[i] = int16(v)
			}
			n.units = append(n.units, weights)
		}
	}
	return n
}

func (n *network) format(size, references int) string {
	text := fmt.Appendf(nil, "\nnetwork %d %d\n", size, references)
	for _, f := range n.features {
		text = fmt.Appendln(text, measureNames[f.measure], f.back, f.taps)
	}
	text = fmt.Appendln(text, "hidden", n.hidden)
	for _, weights := range n.units {
		text = fmt.Appendln(text, "unit", weights)
	}
	return strings.NewReplacer(" []", "", "[", "", "]", "", "{", "", "}", "").Replace(string(text))
}
