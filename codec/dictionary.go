package codec

import (
	"cmp"
	"context"
	"io"

	"github.com/mdlz/mdlz/internal/pipeline/dictionary"
	"github.com/mdlz/mdlz/internal/pipeline/imagefile"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
)

// A Dictionary is a set of atoms for use on many images. It comes from a
// [Learner] or [ReadDictionary], and is safe for concurrent use.
type Dictionary struct {
	shared *dictionary.Shared
}

// ReadDictionary reads a dictionary file. Given an mdlz image file, or anything
// else, it returns a FormatError.
func ReadDictionary(r io.Reader) (*Dictionary, error) { return wrapDictionary(dictionary.Read(r)) }

func wrapDictionary(shared *dictionary.Shared, err error) (*Dictionary, error) {
	if err != nil {
		return nil, public(err)
	}
	return &Dictionary{shared}, nil
}

// WriteTo writes the dictionary file.
func (d *Dictionary) WriteTo(w io.Writer) (int64, error) {
	n, err := w.Write(d.shared.File)
	return int64(n), err
}

// Hash returns the SHA-256 of the dictionary file.
func (d *Dictionary) Hash() Hash { return d.shared.Hash }

// Model returns the model that the dictionary is for.
func (d *Dictionary) Model() Model { return modelName(d.shared.Model) }

// Atoms returns the atoms as pictures.
func (d *Dictionary) Atoms() []Atom { return atomsOf(d.shared.Coder) }

// Loss is what a dictionary update minimises.
type Loss int

// The losses.
const (
	Huber Loss = iota
	L2
)

var losses = []tile.Loss{Huber: tile.Huber, L2: tile.L2}

// LearnOptions steer a Learner. A nil pointer or a zero field means the default.
type LearnOptions struct {
	// Model is Paper, Patch or, by default, Filter.
	Model  Model
	Effort Effort
	Loss   Loss
	// MaxAtoms caps the dictionary before pruning; the default is the model's.
	MaxAtoms int
	Threads  int
	Limits   Limits
}

// A Learner learns one dictionary from any number of images, in bounded memory.
// The same images in the same order give the same dictionary.
type Learner struct {
	options LearnOptions
	sample  dictionary.Sample
}

// NewLearner returns a Learner that has seen no image.
func NewLearner(o *LearnOptions) (*Learner, error) {
	options := orZero(o)
	options.Model = cmp.Or(options.Model, Filter)
	d, _ := registry.ModelNamed(string(options.Model))
	switch {
	case !d.Shares:
		return nil, badArgument("only the paper, patch and filter models have dictionaries, not %q", options.Model)
	case options.Effort.check() != nil:
		return nil, options.Effort.check()
	case options.Loss < 0 || int(options.Loss) >= len(losses):
		return nil, badArgument("unknown loss %d", options.Loss)
	case options.MaxAtoms < 0:
		return nil, badArgument("the number of atoms cannot be negative")
	}
	return &Learner{options: options}, nil
}

// Add samples an image file: PNG, TIFF, PNM, BMP or mdlz. If it fails, the
// Learner is as it was.
func (l *Learner) Add(ctx context.Context, file io.Reader) error {
	resources := Options{Threads: l.options.Threads, Limits: l.options.Limits}.resources(ctx)
	return guarded(func() error {
		return l.sample.Add(ctx, resources.Limits, func(sink source.Sink) error { return imagefile.Split(ctx, file, sink, resources) })
	})
}

// Learn returns the dictionary for the images added so far.
func (l *Learner) Learn(ctx context.Context) (*Dictionary, error) {
	tiles := l.sample.Tiles()
	if len(tiles) == 0 {
		return nil, badArgument("there is no image to learn from")
	}
	o := l.options
	d, _ := registry.ModelNamed(string(o.Model)) // NewLearner has checked it
	body, err := d.Model.Learn(ctx, tiles, tile.Settings{
		Pool: poolFor(ctx, o.Threads), Effort: d.Effort(efforts[o.Effort]), Loss: losses[o.Loss], MaxAtoms: o.MaxAtoms, Shared: true,
	})
	if err != nil {
		return nil, public(err)
	}
	return wrapDictionary(dictionary.New(d.ID, body))
}
