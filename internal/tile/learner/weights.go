package learner

import (
	"encoding/binary"
	"slices"
	"sync"

	data "github.com/mdlz/mdlz/spec/learner"
)

// weights has the matrices that a plane's network starts from, by the number of earlier
// planes. A matrix has a row for each unit that it leads from, in units of 2^−28.
type weights [references + 1][][]int32

// standardWeights reads the upper half of each weight from the specification's file.
var standardWeights = sync.OnceValue(func() *weights { return parseWeights([]byte(data.Weights)) })

func parseWeights(file []byte) *weights {
	return makeWeights(func(int) int32 {
		upper := binary.BigEndian.Uint16(file)
		file = file[2:]
		return int32(upper)<<16 | 1<<15
	})
}

// makeWeights calls next for each weight, in the order of the file.
func makeWeights(next func(stage int) int32) *weights {
	var w weights
	for earlier := range w {
		for stage, to := range widths[1:] {
			matrix := make([]int32, widths[stage]*to)
			for i := range matrix {
				matrix[i] = next(stage)
			}
			w[earlier] = append(w[earlier], matrix)
		}
	}
	return &w
}

func (w *weights) bytes() (file []byte) {
	for _, matrices := range w {
		for _, weight := range slices.Concat(matrices...) {
			file = binary.BigEndian.AppendUint16(file, uint16(weight>>16))
		}
	}
	return file
}
