package target

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/mdlz/mdlz/codec"
)

// A Request is what the user asked decompress for. The zero value asks for the
// original, unless the output's name says otherwise.
type Request struct {
	To      codec.Format
	Part    codec.Part
	Salvage bool
}

// An Outcome says what was written, where that is not simply the original.
type Outcome struct {
	Converted codec.Format
	Dropped   []string
	Damage    *codec.Damage
	// Misnamed is the format of an output whose name promises one we cannot write.
	Misnamed codec.Format
}

// OutputName returns the default output for the mdlz file of that name.
func (r *Request) OutputName(name string) (string, error) {
	if !IsPacked(name) {
		return "", errors.New("the name does not end in " + extension + "; name the output with -o")
	}
	name = OriginalName(name)
	to := r.To
	if r.Part != (codec.Part{}) {
		to = cmp.Or(to, FormatOf(name), codec.PNG)
	}
	if to == "" || to == FormatOf(name) {
		return name, nil
	}
	if FormatOf(name) != "" || Unwritable(name) {
		name = trimExtension(name)
	}
	return name + "." + string(to), nil
}

// Write writes what is asked of file, given the names of input and output.
func (r *Request) Write(ctx context.Context, w io.Writer, file *codec.File, input, output string) (o Outcome, err error) {
	ownName := filepath.Base(output) == filepath.Base(OriginalName(input))
	named := FormatOf(output) != "" || Unwritable(output)
	if *r == (Request{}) && (ownName || !named) {
		return o, file.Decompress(ctx, w)
	}
	info, err := file.Info(ctx)
	_, damaged := errors.AsType[codec.FormatError](err)
	partial := r.Part != codec.Part{}
	switch {
	case err == nil:
	case damaged && (r.Salvage || partial): // the damage may lie outside the part
		info = &codec.Info{}
	default:
		return o, err
	}
	o.Converted = cmp.Or(r.To, FormatOf(output), writable(info.Source))
	if r.To == "" && !partial && !damaged && (ownName || restores(ctx, file, info, input, output)) {
		o.Converted = ""
	}
	if holds := cmp.Or(o.Converted, info.Source); Unwritable(output) && string(holds) != extensionOf(output) {
		o.Misnamed = holds
	}
	switch {
	case o.Converted == "":
		err = file.Decompress(ctx, w)
	case r.Salvage:
		o.Damage, o.Dropped, err = file.Salvage(ctx, w, o.Converted, r.Part)
	default:
		o.Dropped, err = file.Convert(ctx, w, o.Converted, r.Part)
	}
	if errors.Is(err, codec.ErrNoPixels) && !damaged {
		err = fmt.Errorf("%w; decompress it under its own name to get it back", err)
	}
	return o, err
}

func writable(source codec.Format) codec.Format {
	if source == "" || source == codec.BMP {
		return codec.PNG
	}
	return source
}

// restores reports whether the output's name asks for no other format than the original's.
func restores(ctx context.Context, file *codec.File, info *codec.Info, input, output string) bool {
	asked := FormatOf(output)
	if asked == "" || asked == info.Source {
		return true
	}
	// A stored file may be of the asked format all the same: corrupt, or of a kind we do not read.
	return info.Stored && info.Source == "" && (asked == FormatOf(OriginalName(input)) || asked == claimedFormat(ctx, file))
}

// claimedFormat returns the format that the original's first bytes announce. It
// asks for less than the parsers do, since they have refused the file already.
func claimedFormat(ctx context.Context, file *codec.File) codec.Format {
	var head headWriter
	_ = file.Decompress(ctx, &head)
	for format, signatures := range map[codec.Format][]string{
		codec.PNG:  {"\x89PNG"},
		codec.TIFF: {"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"},
		codec.PNM:  {"P1", "P2", "P3", "P4", "P5", "P6", "P7"},
	} {
		for _, signature := range signatures {
			if bytes.HasPrefix(head, []byte(signature)) {
				return format
			}
		}
	}
	return ""
}

// A headWriter keeps the start of its first write, and then stops the writer.
type headWriter []byte

func (h *headWriter) Write(p []byte) (int, error) {
	*h = append(*h, p[:min(len(p), 32)]...)
	return 0, io.ErrShortWrite
}
