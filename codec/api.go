package codec

import (
	"context"
	"errors"
	"image"
	"io"
)

var errPending = public(errors.ErrUnsupported)

// Encode writes m to w in mdlz format.
func Encode(w io.Writer, m image.Image, o *Options) error { return errPending }

// EncodeContext is like Encode, and stops when ctx is cancelled.
func EncodeContext(ctx context.Context, w io.Writer, m image.Image, o *Options) error {
	return errPending
}

// Decode returns the first page of an mdlz file. For other pages, regions,
// options and cancellation, use [File.Image].
func Decode(r io.Reader) (image.Image, error) { return nil, errPending }

// DecodeConfig returns the colour model and size of the first page.
func DecodeConfig(r io.Reader) (image.Config, error) { return image.Config{}, errPending }

// Compress reads any file from src and writes it to dst in mdlz format. If dst
// is an empty file open for reading and writing, it is written in place;
// anything else gets no byte until the output is complete and verified.
func Compress(ctx context.Context, dst io.Writer, src io.Reader, o *Options) (*Result, error) {
	return nil, errPending
}

// Decompress is short for Open, [File.Decompress] and Close.
func Decompress(ctx context.Context, dst io.Writer, src io.Reader, o *Options) error {
	return errPending
}

// Batch calls job for 0 to n-1, several at a time and starting in order. Work
// done with the context that job is given shares the threads (zero means all
// cores). After a job fails no more are started, and its error is returned.
func Batch(ctx context.Context, threads, n int, job func(ctx context.Context, i int) error) error {
	return errPending
}

// A File is an mdlz file open for reading. Its methods must not be called
// concurrently.
type File struct{}

// Open prepares to read r from its present position to its end. It does not
// look at the contents, so a damaged file opens. A reader that can seek is used
// in place, and must stay open until Close.
func Open(ctx context.Context, r io.Reader, o *Options) (*File, error) { return nil, errPending }

// Close releases temporary storage. It does not close the reader.
func (f *File) Close() error { return errPending }

// Info checks the file's checksums and describes it.
func (f *File) Info(ctx context.Context) (*Info, error) { return nil, errPending }

// Decompress writes the original file. It checks every checksum before it
// writes, and the hash afterwards. A file from Encode comes out as PNG.
func (f *File) Decompress(ctx context.Context, w io.Writer) error { return errPending }

// Image returns part of one page, decoding only the tiles it needs.
func (f *File) Image(ctx context.Context, part Part) (image.Image, error) { return nil, errPending }

// Convert writes pixels as a new PNG, TIFF or PNM file, decoding only the tiles
// it needs. It returns a phrase for each thing that the new file does not hold.
func (f *File) Convert(ctx context.Context, w io.Writer, to Format, part Part) (dropped []string, err error) {
	return nil, errPending
}

// Salvage is like Convert, but carries on past damage and leaves lost tiles
// zero. If the error is nil an image was written, and damage is nil only if the
// file was sound.
func (f *File) Salvage(ctx context.Context, w io.Writer, to Format, part Part) (damage *Damage, dropped []string, err error) {
	return nil, nil, errPending
}

// Verify checks every checksum, decodes the file and checks its hash. For a
// damaged file the error is a *[Damage]. If original is not nil the file must
// also hold it, or the error is [ErrMismatch]: its bytes if the file is exact,
// and otherwise its samples.
func (f *File) Verify(ctx context.Context, original io.Reader) error { return errPending }

// Repair writes the mdlz file as it was first written, and returns how many
// damaged blocks it mended; zero means that the file was sound.
func (f *File) Repair(ctx context.Context, w io.Writer) (mended int, err error) {
	return 0, errPending
}

// Cost decodes the file and sets ideal against actual bits. If detailPage is
// not zero, the result has the Detail of that page.
func (f *File) Cost(ctx context.Context, detailPage int) (*Cost, error) { return nil, errPending }

// Atoms returns the atoms of the dictionary at that index of Info.Dictionaries.
func (f *File) Atoms(ctx context.Context, dictionary int) ([]Atom, error) { return nil, errPending }

// A Dictionary is a set of atoms for use on many images.
type Dictionary struct{}

// ReadDictionary reads a dictionary file. Given an mdlz image file, or anything
// else, it returns a FormatError.
func ReadDictionary(r io.Reader) (*Dictionary, error) { return nil, errPending }

// WriteTo writes the dictionary file.
func (d *Dictionary) WriteTo(w io.Writer) (int64, error) { return 0, errPending }

// Hash returns the SHA-256 of the dictionary file.
func (d *Dictionary) Hash() Hash { return Hash{} }

// Model returns the model that the dictionary is for.
func (d *Dictionary) Model() Model { return Auto }

// Atoms returns the atoms as pictures.
func (d *Dictionary) Atoms() []Atom { return nil }

// Loss is what a dictionary update minimises.
type Loss int

// The losses.
const (
	Huber Loss = iota
	L2
)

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
type Learner struct{}

// NewLearner returns a Learner that has seen no image.
func NewLearner(o *LearnOptions) (*Learner, error) { return nil, errPending }

// Add samples an image file: PNG, TIFF, PNM, BMP or mdlz.
func (l *Learner) Add(ctx context.Context, file io.Reader) error { return errPending }

// Learn returns the dictionary for the images added so far.
func (l *Learner) Learn(ctx context.Context) (*Dictionary, error) { return nil, errPending }
