package summary

import (
	"slices"

	"github.com/mdlz/mdlz/codec"
)

// A Cost says where a file's bits went.
type Cost struct {
	FileBits      int64       `json:"file_bits"`
	IdealBits     float64     `json:"ideal_bits"`
	ActualBits    int64       `json:"actual_bits"`
	ContainerBits int64       `json:"container_bits"`
	SourceBits    int64       `json:"source_bits"`
	PaperBits     float64     `json:"paper_dictionary_bits,omitempty"`
	Pixels        int64       `json:"pixels"`
	BPP           float64     `json:"bpp"`
	CodersOwn     bool        `json:"coders_own"`
	Components    []Component `json:"components"`
}

// A Component is one row of a Cost.
type Component struct {
	Name       string  `json:"name"`
	IdealBits  float64 `json:"ideal_bits"`
	ActualBits float64 `json:"actual_bits"`
	CodersOwn  bool    `json:"coders_own"`
}

// Price sums up what Cost found.
func Price(cost *codec.Cost) *Cost {
	c := &Cost{
		FileBits: cost.FileBits, IdealBits: cost.IdealBits, ActualBits: cost.ActualBits,
		ContainerBits: cost.ContainerBits, SourceBits: cost.SourceBits, PaperBits: cost.PaperBits,
		Pixels: cost.Pixels, BPP: BitsPerPixel(cost.FileBits/8, cost.Pixels), Components: []Component{},
	}
	for _, part := range cost.Components {
		own := slices.Contains(cost.CodersOwn, part.Name)
		c.Components = append(c.Components, Component{part.Name, part.IdealBits, part.ActualBits, own})
		c.CodersOwn = c.CodersOwn || own
	}
	return c
}

// BitsPerPixel returns zero if there are no pixels.
func BitsPerPixel(bytes, pixels int64) float64 {
	if pixels == 0 {
		return 0
	}
	return 8 * float64(bytes) / float64(pixels)
}
