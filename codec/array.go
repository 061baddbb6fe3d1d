package codec

import (
	"bytes"
	"context"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/array"
	"github.com/mdlz/mdlz/internal/source"
)

// A SampleType is the type of an array's elements, by NumPy's name for it.
type SampleType string

// The sample types.
const (
	Bool    SampleType = "bool"
	Uint8   SampleType = "uint8"
	Int8    SampleType = "int8"
	Uint16  SampleType = "uint16"
	Int16   SampleType = "int16"
	Uint32  SampleType = "uint32"
	Int32   SampleType = "int32"
	Uint64  SampleType = "uint64"
	Int64   SampleType = "int64"
	Float16 SampleType = "float16"
	Float32 SampleType = "float32"
	Float64 SampleType = "float64"
)

// Size returns the bytes in one sample, or zero for an unknown type.
func (t SampleType) Size() int { return array.ElementSize(string(t)) }

// An Array is samples in memory. The one at index (i, j, …) starts at
// Data[Offset + i·Strides[0] + j·Strides[1] + …].
type Array struct {
	Type SampleType
	// BigEndian says that a sample's high byte comes first, whatever the processor.
	BigEndian bool
	// Shape is usually height and width, then channels if there are several, with
	// any axes of pages before those. A last axis is taken for channels if it has
	// up to 16 after two other axes, or up to 4 after more.
	Shape []int
	// Strides are in bytes, and may be negative or zero. Nil means that there are
	// no gaps and the last axis varies fastest. A decoded array has them set.
	Strides []int
	Offset  int
	Data    []byte
}

func publicArray(a array.Array) Array {
	return Array{SampleType(a.Type), a.BigEndian, a.Shape, a.Strides, a.Offset, a.Data}
}

// EncodeArray writes an array to w in mdlz format, as [Compress] would write it
// given a NumPy .npy file. So the file keeps the type and shape for [File.Array],
// and decompresses to a file that NumPy loads. The array must not change meanwhile.
func EncodeArray(ctx context.Context, w io.Writer, a Array, o *Options) error {
	file, err := array.Array{Type: string(a.Type), BigEndian: a.BigEndian, Shape: a.Shape, Strides: a.Strides, Offset: a.Offset, Data: a.Data}.File()
	if err != nil {
		return ArgumentError(err.Error())
	}
	_, err = Compress(ctx, w, file, o)
	return err
}

// Array returns samples as they are stored: not scaled, and with the orientation
// not applied. Only a palette, YCbCr, Lab and JPEG's coefficients become colours.
//
// For the zero Part, a file from [EncodeArray] or from a NumPy file gives that very
// array. Any other gives its pages but for previews, which must be alike, along a
// first axis if there are several. A page or region is decoded from only its tiles.
func (f *File) Array(ctx context.Context, part Part) (Array, error) {
	var a array.Array
	var err error
	if part == (Part{}) {
		if a, err = f.originalArray(ctx); err != nil || a.Data != nil {
			return publicArray(a), err
		}
	}
	err = f.withPixels(ctx, part.mode(), func(d *view.Document) (err error) {
		a, err = pagesArray(ctx, d, part)
		return err
	})
	if err != nil {
		return Array{}, err
	}
	return publicArray(a), nil
}

// originalArray returns an array with no Data unless the original is a NumPy file.
func (f *File) originalArray(ctx context.Context) (a array.Array, err error) {
	err = f.with(ctx, container.Check, func(archive *decode.Archive) error {
		if !archive.Header.Exact {
			return nil
		}
		if isArray, err := holdsNumPyFile(archive); err != nil || !isArray {
			return err
		}
		// As for an image, a pixel is allowed the bytes of four 16-bit samples.
		if err := archive.Limits.CheckInMemory(archive.End.OriginalSize / 8); err != nil {
			return err
		}
		file := bytes.NewBuffer(make([]byte, 0, archive.End.OriginalSize))
		if err := archive.Restore(ctx, file); err != nil {
			return err
		}
		if described, ok := array.ParseHeader(file.Bytes(), int64(file.Len())); ok {
			a = described
			a.Offset, a.Data = 0, file.Bytes()[a.Offset:]
		}
		return nil
	})
	return a, err
}

func holdsNumPyFile(a *decode.Archive) (bool, error) {
	if a.Stored() {
		head, err := io.ReadAll(io.LimitReader(a.SourceReader(), source.SniffSize))
		_, ok := array.ParseHeader(head, a.End.OriginalSize)
		return ok, err
	}
	d, err := view.Open(a)
	return err == nil && d.Name == "npy", err
}

func holdsNumbers(page raster.Info, _ raster.Metadata) source.Holding {
	return source.Holding{Kind: page.KindID() == raster.Wide, Orientation: true}
}

func pagesArray(ctx context.Context, d *view.Document, part Part) (a array.Array, err error) {
	selections, leftOut, err := part.selections(d)
	if err != nil {
		return a, err
	}
	if len(leftOut) > 0 {
		return a, badArgument("the array would lack %s; ask for one page", leftOut[0])
	}
	if n := slices.IndexFunc(selections, func(s view.Selection) bool { return d.Images[s.Place].Preview }); n > 0 {
		selections = selections[:n]
	}
	_, err = d.Show(ctx, selections, holdsNumbers, func(pages source.Pages, _ []raster.Metadata) error {
		if a, err = newStack(pages, d.Archive.Limits); err != nil {
			return err
		}
		size := len(a.Data) / pages.Count()
		for page := 0; page < pages.Count() && err == nil; page++ {
			err = array.Fill(a.Data[page*size:][:size], pages.Info(page), func(y int) ([][]uint16, error) { return pages.Row(page, y) })
		}
		return err
	})
	return a, err
}

func newStack(pages source.Pages, limits container.Limits) (array.Array, error) {
	first := pages.Info(0)
	a := array.For(first)
	for page := range pages.Count() {
		if !a.Alike(array.For(pages.Info(page))) {
			return a, badArgument("the pages differ in size or type; ask for one page")
		}
	}
	if err := limits.CheckInMemory(int64(first.Width) * int64(first.Height) * int64(pages.Count())); err != nil {
		return a, err
	}
	// A file that only claims to be large fails here, before the allocation.
	if _, err := pages.Row(0, 0); err != nil {
		return a, err
	}
	a, fits := a.Stack(pages.Count())
	if !fits {
		return a, fault.Unsupported("the array is too large for this processor")
	}
	return a, nil
}
