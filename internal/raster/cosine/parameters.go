package cosine

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// MaxComponents is the most that a frame has.
const MaxComponents = 4

// The forms in which steps are stored. Those between the two name standard steps.
const (
	listedSteps   = 0
	repeatedSteps = 1 + StandardTables // plus the earlier component
)

// Parameters implements raster.Kind.
func (f *Frame) Parameters() []byte {
	b := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(f.Width)), uint64(f.Height))
	return AppendComponents(append(b, byte(f.Precision<<4)|byte(f.Transform)), f.Components)
}

// AppendComponents appends the stored form of components.
func AppendComponents(b []byte, components []Component) []byte {
	for c := range components {
		form := stepsForm(components, c)
		b = append(b, byte(components[c].H<<4|components[c].V), byte(form))
		if form == listedSteps {
			for _, i := range Zigzag {
				b = binary.AppendUvarint(b, uint64(components[c].Steps[i]))
			}
		}
	}
	return b
}

// stepsForm returns the highest form that gives a component's steps.
func stepsForm(components []Component, c int) int {
	steps := &components[c].Steps
	for earlier := c - 1; earlier >= 0; earlier-- {
		if components[earlier].Steps == *steps {
			return repeatedSteps + earlier
		}
	}
	return listedSteps + 1 + StandardNumber(steps)
}

// fields reads untrusted parameters. After a failure it returns the lowest values.
type fields struct {
	rest   []byte
	failed bool
}

func (r *fields) varint(low, high int) int {
	v, n := binary.Uvarint(r.rest)
	if n <= 0 || v < uint64(low) || v > uint64(high) {
		r.failed = true
		return low
	}
	r.rest = r.rest[n:]
	return int(v)
}

func (r *fields) byte() int {
	if len(r.rest) == 0 {
		r.failed = true
		return 0
	}
	v := r.rest[0]
	r.rest = r.rest[1:]
	return int(v)
}

// ParseComponents reads what AppendComponents wrote from an untrusted file.
func ParseComponents(b []byte, count int) (components []Component, rest []byte, ok bool) {
	r := fields{rest: b}
	for c := range count {
		sampling, form := r.byte(), r.byte()
		component := Component{H: sampling >> 4, V: sampling & 15}
		switch {
		case min(component.H, component.V) < 1 || max(component.H, component.V) > 4 || form >= repeatedSteps+c:
			return nil, nil, false
		case form >= repeatedSteps:
			component.Steps = components[form-repeatedSteps].Steps
		case form != listedSteps:
			component.Steps = StandardSteps(form - 1)
		default:
			for _, i := range Zigzag {
				component.Steps[i] = uint16(r.varint(0, math.MaxUint16))
			}
		}
		components = append(components, component)
	}
	return components, r.rest, !r.failed && bytes.Equal(AppendComponents(nil, components), b[:len(b)-len(r.rest)])
}

// Parse reads the parameters of a page from an untrusted file.
func Parse(page raster.Info, parameters []byte) (raster.Kind, error) {
	malformed := fault.Invalid("malformed page of coefficients")
	r := fields{rest: parameters}
	f := &Frame{Width: r.varint(1, maxSide), Height: r.varint(1, maxSide)}
	both := r.byte()
	f.Precision, f.Transform = both>>4, Transform(both&15)
	if r.failed || page.Channels < 1 || page.Channels > MaxComponents || f.Precision != 8 && f.Precision != 12 || !f.Transform.fits(page.Channels) {
		return nil, malformed
	}
	var ok bool
	if f.Components, _, ok = ParseComponents(r.rest, page.Channels); !ok || !bytes.Equal(f.Parameters(), parameters) {
		return nil, malformed
	}
	shown := f.Page()
	if f.Overhang = image.Pt(page.Width-shown.Width, page.Height-shown.Height); min(f.Overhang.X, f.Overhang.Y) < 0 || max(f.Overhang.X, f.Overhang.Y) > MaxOverhang {
		return nil, malformed
	}
	return f, nil
}

// These bounds keep a page's size in pixels within 31 bits.
const (
	maxSide     = 1 << 28
	MaxOverhang = 1 << 13
)

func (t Transform) fits(channels int) bool {
	return t == NoTransform || t == YCbCr && channels == 3 || (t == Inverted || t == YCCK) && channels == 4
}
