package png

import (
	"bytes"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// A describer goes through a recipe for its metadata and frames.
type describer struct {
	*recipeReader
	metadataReader
	images   []source.Image
	delays   [][2]uint16
	key      []uint16
	animated bool
}

// Describe implements source.Format. Pages share the file's metadata.
func (Format) Describe(in io.Reader, pages source.Shapes) (source.Contents, error) {
	contents := source.PlainContents(pages.Count())
	d := &describer{recipeReader: newRecipeReader(in, pages), images: contents.Images, delays: make([][2]uint16, pages.Count())}
	d.room = maxMetadata
	if err := d.readRecords(); err != nil {
		return contents, err
	}
	for i := range d.images {
		m := &d.images[i]
		m.Metadata, m.TransparentColor = d.meta, d.key
		m.Delay = d.delays[i]
	}
	return contents, nil
}

func (d *describer) readRecords() (err error) {
	for err == nil && d.Err() == nil {
		switch d.Int(recordFrameControl) {
		case recordEnd:
			if _, err := d.Rest().ReadByte(); err == nil {
				d.leave("bytes after the end of the image")
			}
			return d.Err()
		case recordChunk:
			d.readChunk()
		case recordTransparency:
			d.Int(maxPalette)
		case recordFrameControl:
			d.readFrameControl()
		case recordImage:
			err = d.skipImage()
		}
	}
	if err != nil {
		return err
	}
	return d.Err()
}

func (d *describer) skipImage() error {
	info, err := d.nextInfo()
	if d.page++; err != nil || d.mode == pixelsOnly {
		return err
	}
	d.imageRecord(info)
	_, err = io.Copy(io.Discard, &partReader{Reader: d.Reader})
	d.Copy(io.Discard, d.Number(math.MaxInt64))
	return err
}

// readFrameControl reads what follows the size in an fcTL chunk (PNG, 11.3.6.2).
func (d *describer) readFrameControl() {
	var f [frameFields]byte
	if d.Raw(f[:]); d.page >= len(d.images) {
		return
	}
	frame := &source.Frame{First: !d.animated, Dispose: source.Disposal(min(f[12], byte(source.Revert))), Over: f[13] == 1}
	if d.animated { // the first frame is the canvas
		frame.X, frame.Y = int(min(be.Uint32(f[:]), 1<<30)), int(min(be.Uint32(f[4:]), 1<<30))
	}
	d.images[d.page].Frame, d.delays[d.page], d.animated = frame, [2]uint16{be.Uint16(f[8:]), be.Uint16(f[10:])}, true
	if d.delays[d.page][1] == 0 {
		d.delays[d.page][1] = 100
	}
}

func (d *describer) readChunk() {
	name, size := d.chunkHead()
	if size > d.room {
		d.Copy(io.Discard, int64(size))
		d.leave("chunks too large to carry")
		return
	}
	var body bytes.Buffer
	d.Copy(&body, int64(size))
	if name != "tRNS" || d.page > 0 {
		d.take(name, body.Bytes())
	} else if info := d.pages.Info(0); d.key == nil && info.TransparentColor == nil {
		// The first release left a key with stray high bits out of the page.
		d.key = maskedKey(info, body.Bytes())
	}
}

func (m *metadataReader) leave(what string) { m.meta.Other = convert.Note(m.meta.Other, what) }

// maskedKey returns the colour that a tRNS chunk makes transparent, or nil. Only
// the bits within the depth count (PNG, 11.3.1.1).
func maskedKey(info raster.Info, body []byte) []uint16 {
	if info.Color == raster.Indexed || info.Alpha != raster.NoAlpha || len(body) != 2*info.Channels {
		return nil
	}
	key := make([]uint16, info.Channels)
	for i := range key {
		key[i] = be.Uint16(body[2*i:]) & uint16(info.FullScale())
	}
	return key
}
