package patches

import (
	"image"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/tile/sparse"
)

func (m Image) patchCount() int64 {
	corners := Corners(m.Padded())
	return int64(m.Planes()) * int64(corners.Dx()) * int64(corners.Dy())
}

// Sample returns up to count different patches, and the means removed from them.
func (m Image) Sample(count int) (patches []sparse.Patch, means []float32) {
	windows := m.SampleWindows(count, image.Pt(sparse.Side, sparse.Side))
	patches, means = make([]sparse.Patch, len(windows)), make([]float32, len(windows))
	for i, w := range windows {
		means[i] = w.Load(w.Bounds.Min, &patches[i])
	}
	return patches, means
}

// SampleWindows returns up to count different windows of a size that fits in
// the padded image. The choice is seeded, and even over the planes and rows.
func (m Image) SampleWindows(count int, size image.Point) []Window {
	room := m.Padded().Size().Sub(size)
	across, down := int64(room.X+1), int64(room.Y+1)
	places := int64(m.Planes()) * across * down
	windows := make([]Window, min(int64(count), places))
	random := rand.New(rand.NewPCG(1, 2))
	for i := range windows {
		from, to := int64(i)*places/int64(len(windows)), int64(i+1)*places/int64(len(windows))
		place := from + random.Int64N(to-from)
		corner := image.Pt(int(place%across), int(place/across%down))
		windows[i] = m.Window(int(place/across/down), image.Rectangle{corner, corner.Add(size)})
	}
	return windows
}
