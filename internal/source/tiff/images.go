package tiff

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
)

// maxImages bounds the entries of a recipe's head.
const maxImages = 1 << 21

var (
	errTooManySegments = fault.Unsupported("TIFF has more than %d strips or tiles", maxSegments)
	errOverlap         = fault.Unsupported("TIFF strips or tiles overlap too much")
)

// A picture is what a directory holds: the pages of one image or stack, or the
// reason why it has none.
type picture struct {
	dir     *directory
	preview bool
	pages   []*page
	refusal error
}

// pictures lists the images of all directories, and then any JPEG previews that
// directories have besides. It returns notices too.
func (p *parser) pictures(dirs []*directory) (all []picture, notices []string) {
	dirs = slices.DeleteFunc(slices.Clone(dirs), func(d *directory) bool { return !d.isImage })
	canonRaw := slices.ContainsFunc(dirs, isCanonRaw)
	budget := newWorkBudget(p.file.Size())
	add := func(d *directory, preview bool, pages []*page, err error) {
		if err = cmp.Or(err, budget.spend(pages)); err != nil {
			pages = nil
			p.refuse(err)
		}
		all = append(all, picture{d, preview, pages, err})
	}
	for _, d := range dirs {
		pages, err := p.pages(d, budget.segments)
		if len(dirs) == 1 && len(pages) == 1 {
			claimed := p.claimedFrames(pages[0])
			if pages = p.frames(pages[0], claimed); int64(len(pages)) < claimed {
				notices = append(notices, fmt.Sprintf("the TIFF claims a stack of %d frames, and %d were found", claimed, len(pages)))
			}
		}
		// Cameras do not mark all their previews.
		thumbnail := len(dirs) > 1 && d.has(tagJPEGOffset) && !d.has(tagStripOffsets, tagTileOffsets)
		add(d, p.isPreview(d) || thumbnail || canonRaw && !isCanonRaw(d), pages, err)
	}
	for _, d := range dirs {
		if at := p.interchange(d); !at.absent() && d.has(tagStripOffsets, tagTileOffsets) && !slices.Contains([]int64{schemeOldJPEG, schemeJPEG}, p.scheme(d)) {
			pages, err := one(p.wholeJPEG(d, at))
			add(d, true, pages, err)
		}
	}
	const broken = "the TIFF points to a directory that it does not have: it may be cut short"
	switch {
	case !p.brokenChain || len(all) == 0:
	case slices.ContainsFunc(all, func(m picture) bool { return !m.preview }):
		notices = append(notices, broken)
	default: // a thumbnail must not pass for the image
		add(&directory{}, false, nil, fault.Invalid(broken))
	}
	return all, notices
}

func (p *parser) isPreview(d *directory) bool {
	return p.integer(d.field(tagNewSubfileType), 0)&reducedResolution != 0 || p.integer(d.field(tagSubfileType), 0) == reducedImage
}

// refuse notes what it means for the file that an image cannot be read.
func (p *parser) refuse(err error) {
	switch kind, badInput := fault.KindOf(err); {
	case !badInput:
		p.err = cmp.Or(p.err, err)
	case kind != fault.KindUnsupported:
		p.damaged = true
	}
}

func one(pg *page, err error) ([]*page, error) {
	if err != nil {
		return nil, err
	}
	return []*page{pg}, nil
}

// pages reads an image directory, or says why its samples cannot be read.
func (p *parser) pages(d *directory, segmentsLeft int) ([]*page, error) {
	if at := p.interchange(d); !at.absent() && !d.has(tagStripOffsets, tagTileOffsets) {
		return one(p.wholeJPEG(d, at))
	}
	if p.scheme(d) == schemeOldJPEG {
		return one(p.oldJPEG(d))
	}
	header, err := p.header(d)
	if err != nil {
		return nil, err
	}
	pages, err := p.volume(header, segmentsLeft)
	for i := 0; i < len(pages) && err == nil && header.method == losslessJPEG; i++ {
		err = p.fitStreams(pages[i])
	}
	if err != nil {
		return nil, err
	}
	return pages, nil
}

// storedData returns the bytes of a picture that has no pages.
func (p *parser) storedData(d *directory) io.Reader {
	var parts []io.Reader
	for _, at := range merge(p.listedSegments(d), 0) {
		parts = append(parts, io.NewSectionReader(p.file, at.offset, at.size))
	}
	return io.MultiReader(parts...)
}

// listedSegments returns the parts of the file that a directory says its image is in.
func (p *parser) listedSegments(d *directory) []span {
	tables := d.tables()
	segments, sizes := []span{p.interchange(d)}, p.integers(tables[sizeTable], maxSegments)
	for i, offset := range p.integers(tables[offsetTable], maxSegments) {
		size := int64(maxValue)
		if i < len(sizes) {
			size = sizes[i]
		}
		segments = append(segments, p.clip(span{offset, size}))
	}
	return slices.DeleteFunc(segments, span.absent)
}
