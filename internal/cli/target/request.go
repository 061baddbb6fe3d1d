package target

import (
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
	if to == "" || to == FormatOf(name) || to == Family(FormatOf(name)) {
		return name, nil
	}
	if FormatOf(name) != "" || Unwritable(name) {
		name = trimExtension(name)
	}
	return name + "." + string(Family(to)), nil
}

// A Choice is a request, settled for one file.
type Choice struct {
	// Converted is the format of a new image, or empty for the original.
	Converted codec.Format
	// Misnamed is the format of an output whose name promises one we cannot write.
	Misnamed codec.Format

	request Request
	damaged bool
}

// Choose settles what is asked of file, given the names of input and output.
func (r *Request) Choose(ctx context.Context, file *codec.File, input, output string) (Choice, error) {
	c := Choice{request: *r}
	ownName := filepath.Base(output) == filepath.Base(OriginalName(input))
	named := FormatOf(output) != "" || Unwritable(output)
	if *r == (Request{}) && (ownName || !named) {
		return c, nil
	}
	info, err := file.Info(ctx)
	_, c.damaged = errors.AsType[codec.FormatError](err)
	partial := r.Part != codec.Part{}
	switch {
	case err == nil:
	case c.damaged && (r.Salvage || partial): // the damage may lie outside the part
		info = &codec.Info{}
	default:
		return c, err
	}
	c.Converted = cmp.Or(r.To, FormatOf(output), Family(info.Source), codec.PNG)
	if r.To == "" && !partial && !c.damaged && (ownName || restores(ctx, file, info, input, output)) {
		c.Converted = ""
	}
	asNamed := c.Converted == "" && sameExtension(input, output)
	if holds := cmp.Or(c.Converted, info.Source); Unwritable(output) && !suits(output, holds) && !asNamed {
		c.Misnamed = holds
	}
	return c, nil
}

// An Outcome says what a new image lacks.
type Outcome struct {
	Dropped []string
	Damage  *codec.Damage
}

// Write writes the original or the new image.
func (c Choice) Write(ctx context.Context, w io.Writer, file *codec.File) (o Outcome, err error) {
	switch {
	case c.Converted == "":
		err = file.Decompress(ctx, w)
	case c.request.Salvage:
		o.Damage, o.Dropped, err = file.Salvage(ctx, w, c.Converted, c.request.Part)
	default:
		o.Dropped, err = file.Convert(ctx, w, c.Converted, c.request.Part)
	}
	if errors.Is(err, codec.ErrNoPixels) && !c.damaged {
		err = fmt.Errorf("%w; decompress the file under its own name to get it back", err)
	}
	return o, err
}
