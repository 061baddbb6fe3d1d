package png

import (
	"bytes"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/deflate"
)

type splitter struct {
	*scanner
	source.Options
	sink     source.Sink
	recipe   recipe.Writer
	analyzer deflate.Analyzer

	info            raster.Info // of the next page
	interlaced      bool
	hasTransparency bool
	pages           int
	animated        bool
	framePending    bool // an fcTL chunk awaits its image
	sequence        uint32

	// image gathers the chunks of one image. Others met since the last of them
	// are held back, as they may turn out to lie among them.
	image layout
	held  []chunk
}

// Split implements source.Format. The default image is the first page, and each
// further frame of an animation is a page of its own size.
func (Format) Split(file *io.SectionReader, sink source.Sink, o source.Options) error {
	in, err := newScanner(file)
	if err != nil {
		return err
	}
	s := &splitter{scanner: in, Options: o, sink: sink, recipe: recipe.NewWriter(sink.Recipe())}
	defer s.analyzer.Release()
	err = s.header()
	for err == nil && s.name != "IEND" {
		if err = s.next(); err == nil {
			err = s.dispatch()
		}
	}
	if err != nil {
		return err
	}
	if _, err := s.in.WriteTo(s.recipe); err != nil {
		return err
	}
	return s.recipe.Flush()
}

func (s *splitter) header() (err error) {
	if err := s.next(); err != nil {
		return err
	}
	if s.name == "CgBI" {
		return fault.Unsupported("PNG is in Apple's CgBI variant")
	}
	if s.name != "IHDR" || s.size != 13 {
		return fault.Invalid("PNG does not start with an IHDR chunk")
	}
	s.info, s.interlaced, err = parseHeader(s.start)
	switch {
	case s.Pixels:
		s.recipe.Number(pixelsOnly)
	case s.interlaced:
		s.recipe.Number(exactInterlaced)
	default:
		s.recipe.Number(exactPlain)
	}
	return err
}

func (s *splitter) dispatch() error {
	switch {
	case s.name == "IDAT" || s.name == "fdAT" && s.animated:
		return s.data()
	case s.name == "fcTL" && s.animated:
		return s.frameControl()
	case s.name == "IEND":
		return s.end()
	case len(s.image.runs) > 0:
		if s.held = append(s.held, s.chunk); s.offset-s.image.end > maxGaps {
			return s.endImage()
		}
		return nil
	case s.pages == 0 && s.describesImage():
		return nil
	}
	return s.keep(s.chunk)
}

// describesImage takes note of a chunk before the first image, and reports
// whether the pages' Info holds all of it.
func (s *splitter) describesImage() bool {
	complete := s.size == int64(len(s.start))
	switch {
	case s.name == "acTL":
		s.animated = true
	case s.name == "PLTE" && s.info.Color == raster.Indexed && s.info.Palette == nil && complete && s.size > 0 && s.size%3 == 0:
		s.info.Palette = parsePalette(s.start)
		s.recipe.Number(recordPalette)
		return true
	case s.name == "tRNS" && !s.hasTransparency && complete && setTransparency(&s.info, s.start):
		if s.hasTransparency = true; !bytes.HasPrefix(transparencyBody(s.info), s.start) {
			return false // its stray high bits are kept with the chunk
		}
		s.recipe.Number(recordTransparency)
		s.recipe.Number(s.size)
		return true
	}
	return false
}

func (s *splitter) keep(c chunk) error {
	if s.Pixels && c.name == "iDOT" { // Apple's offsets into the compressed data
		return nil
	}
	s.recipe.Number(recordChunk)
	s.recipe.Raw([]byte(c.name))
	s.recipe.Number(c.size)
	_, err := io.Copy(s.recipe, c.body(s.file))
	return err
}

func (s *splitter) checkSequence() error {
	if s.size < sequenceSize || be.Uint32(s.start) != s.sequence {
		return fault.Invalid("APNG chunk %q is out of sequence", s.name)
	}
	s.sequence++
	return nil
}

func (s *splitter) data() error {
	if s.name == "IDAT" && s.pages > 0 || s.name == "fdAT" && (s.pages == 0 || !s.framePending) {
		return fault.Invalid("PNG chunk %q is out of place", s.name)
	}
	if s.name == "fdAT" {
		if err := s.checkSequence(); err != nil {
			return err
		}
		s.image.prefix = sequenceSize
	}
	if !s.Pixels {
		s.held = s.held[:0] // the layout keeps them
	}
	return s.image.add(s.file, s.chunk)
}

// endImage splits the image gathered, if there is one.
func (s *splitter) endImage() error {
	if len(s.image.runs) == 0 {
		return nil
	}
	if s.info.Color == raster.Indexed && s.info.Palette == nil {
		return fault.Invalid("PNG has indexed colour but no valid PLTE chunk")
	}
	err := s.splitImage()
	for i := 0; i < len(s.held) && err == nil; i++ {
		err = s.keep(s.held[i])
	}
	s.image, s.held, s.framePending = layout{}, s.held[:0], false
	s.pages++
	return err
}

func (s *splitter) frameControl() error {
	if err := s.endImage(); err != nil {
		return err
	}
	if err := s.checkSequence(); err != nil {
		return err
	}
	if s.size != sequenceSize+8+frameFields || s.framePending {
		return fault.Invalid("APNG has a malformed or repeated fcTL chunk")
	}
	before := s.info
	if err := setSize(&s.info, s.start[sequenceSize:]); err != nil {
		return err
	}
	if s.pages == 0 && (s.info.Width != before.Width || s.info.Height != before.Height) {
		return fault.Invalid("APNG's first frame is not the size of the image")
	}
	s.framePending = true
	s.recipe.Number(recordFrameControl)
	s.recipe.Raw(s.start[len(s.start)-frameFields:])
	return nil
}

func (s *splitter) end() error {
	switch err := s.endImage(); {
	case err != nil:
		return err
	case s.pages == 0:
		return fault.Invalid("PNG has no IDAT chunk")
	case s.framePending:
		return fault.Invalid("APNG's last frame has no fdAT chunk")
	case s.size != 0:
		return fault.Invalid("PNG's IEND chunk is not empty")
	}
	s.recipe.Number(recordEnd)
	return nil
}
