package tiff

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
)

// maxImages bounds the entries of a recipe's head, and the frames of a stack.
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
		add(d, p.isPreview(d) || len(dirs) > 1 && !d.has(tagStripOffsets, tagTileOffsets) && d.has(tagJPEGOffset) || canonRaw && !isCanonRaw(d), pages, err)
	}
	for _, d := range dirs {
		if at := p.interchange(d); !at.absent() && d.has(tagStripOffsets, tagTileOffsets) && !slices.Contains([]int64{schemeOldJPEG, schemeJPEG}, p.scheme(d)) {
			pages, err := one(p.wholeJPEG(d, at))
			add(d, true, pages, err)
		}
	}
	if p.brokenChain {
		notices = append(notices, "the TIFF points to a directory that it does not have: it may be cut short")
	}
	return all, notices
}

func isCanonRaw(d *directory) bool { return d.has(tagCanonRaw, tagCanonSlices) }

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

// Blank tiles may share their bytes, or be left out. These keep the work in
// proportion to the file's size all the same.
const (
	maxSegmentReuse  = 64
	storedAllowance  = 1 << 24
	plainAllowance   = 1 << 28
	faxExpansionGain = 16 // how much further than byteCodes a blank page can shrink
	// maxOpenSegments bounds the memory for the segments that one row of a page crosses.
	maxOpenSegments = 1 << 30
)

func storedBudget(fileSize int64) int64 { return maxSegmentReuse*fileSize + storedAllowance }

// A workBudget is what a file's pages may yet have.
type workBudget struct {
	segments      int
	stored, plain int64
}

func newWorkBudget(fileSize int64) *workBudget {
	return &workBudget{maxSegments, storedBudget(fileSize), maxExpansion*fileSize + plainAllowance}
}

// spend takes the cost of some pages, or leaves the budget as it is if that is too much.
func (b *workBudget) spend(pages []*page) error {
	left := *b
	for _, pg := range pages {
		if count := pg.across() * pg.planes(); int64(count)*min(pg.plainSize(0), smallSegment) > maxOpenSegments {
			return fault.Unsupported("TIFF has too many tiles side by side: %d", count)
		}
		if left.segments -= len(pg.segments); left.segments < 0 {
			return errTooManySegments
		}
		for i, at := range pg.segments {
			plain := pg.plainSize(i)
			if pg.method == fax && !at.absent() {
				plain /= faxExpansionGain
			}
			if left.stored -= at.size / int64(pg.sharers); left.stored < 0 {
				return errOverlap
			}
			if left.plain -= plain; left.plain < 0 {
				return fault.Unsupported("TIFF image of %dx%d pixels is nearly all shared or absent tiles", pg.info.Picture().Width, pg.info.Picture().Height)
			}
		}
	}
	*b = left
	return nil
}
