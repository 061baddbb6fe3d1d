package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/imagefile"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/source"
)

// An Input is what tools are given, and must give back.
type Input string

// The inputs.
const (
	Samples Input = "samples" // an image's samples, as a PNM file
	JPEG    Input = "jpeg"    // a JPEG file, byte for byte
)

// InputOf returns what the tools are given for the file at path.
func InputOf(path string) Input {
	const startOfImage = "\xff\xd8\xff"
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return Samples
	}
	f, err := os.Open(path)
	if err != nil {
		return Samples // reading it will give the error
	}
	defer func() { _ = f.Close() }()
	if head, _ := io.ReadAll(io.LimitReader(f, int64(len(startOfImage)))); string(head) == startOfImage {
		return JPEG
	}
	return Samples
}

// A subject is one file, ready to be measured.
type subject interface {
	pixels() int64
	fileFor(Tool) (data []byte, extension string, err error)
	check(ctx context.Context, decoded string) error
}

func load(ctx context.Context, path string, input Input) (subject, error) {
	if input == Samples {
		page, err := readSamples(ctx, path)
		return picture(page), err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file := jpegFile{data: data}
	resources := pipeline.Resources{Limits: container.DefaultLimits()}
	err = imagefile.WithOriginal(ctx, io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), resources, func(d *view.Document) error {
		main, err := d.Select(0, image.Rectangle{})
		file.size = main.Region.Size()
		return err
	})
	return file, err
}

type picture source.Page

func (p picture) pixels() int64 { return int64(p.Info.Width) * int64(p.Info.Height) }

func (p picture) fileFor(t Tool) ([]byte, string, error) {
	if t.maxDepth != 0 && p.Info.Depth > t.maxDepth {
		return nil, "", fmt.Errorf("holds at most %d bits", t.maxDepth)
	}
	return inputFor(t, source.Page(p))
}

func (p picture) check(ctx context.Context, decoded string) error {
	return checkSamples(ctx, decoded, source.Page(p))
}

type jpegFile struct {
	data []byte
	size image.Point
}

func (j jpegFile) pixels() int64                        { return int64(j.size.X) * int64(j.size.Y) }
func (j jpegFile) fileFor(Tool) ([]byte, string, error) { return j.data, ".jpg", nil }

func (j jpegFile) check(_ context.Context, decoded string) error {
	data, err := os.ReadFile(decoded)
	if err == nil && !bytes.Equal(data, j.data) {
		return errors.New("the round trip changed the file")
	}
	return err
}
