package learner

import (
	"encoding/binary"
	"sync"

	data "github.com/mdlz/mdlz/spec/learner"
)

// weights has the matrices that a plane's network starts from, by the number of earlier planes.
type weights [references + 1][]matrix

var (
	weightsFile     = data.Weights
	standardWeights = sync.OnceValue(func() *weights { return parseWeights([]byte(weightsFile)) })
)

// makeWeights calls next for each weight and its energy, in the order of the file.
func makeWeights(next func(stage int) (weight, energy int32)) *weights {
	var w weights
	for earlier := range w {
		for stage, to := range widths[1:] {
			m := matrix{make([]int32, widths[stage]*to), make([]int32, widths[stage]*to)}
			for i := range m.weights {
				m.weights[i], m.energies[i] = next(stage)
			}
			w[earlier] = append(w[earlier], m)
		}
	}
	return &w
}

// parseWeights reads the top two bytes of each weight and the top byte of its energy.
func parseWeights(file []byte) *weights {
	return makeWeights(func(int) (weight, energy int32) {
		weight, energy = int32(binary.BigEndian.Uint16(file))<<16|1<<15, int32(file[2])<<24|1<<23
		if e := tune("E", 0); e > 0 {
			energy = int32(e) << 24
		}
		file = file[3:]
		return weight, energy
	})
}

func (w *weights) bytes() (file []byte) {
	for _, matrices := range w {
		for _, m := range matrices {
			for i, weight := range m.weights {
				file = append(file, byte(weight>>24), byte(weight>>16), byte(m.energies[i]>>24))
			}
		}
	}
	return file
}
