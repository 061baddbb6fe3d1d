package tiff

import (
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
)

const (
	// maxFrames bounds the pages that have no directory of their own.
	maxFrames = 1 << 18
	// maxTileDepth bounds the pages that share a tile, since it is decoded for each.
	maxTileDepth = 256
	// maxStackNote is how much of a description is searched for a stack's size.
	maxStackNote = 1 << 12
	// shapeKey starts the sides of an array in tifffile's description, which is JSON.
	shapeKey = `"shape": [`
)

// volume returns the pages of a directory: one, or as many as SGI's ImageDepth says.
// Its segments run across, down, through the depth, and then through the planes.
func (p *parser) volume(header *page, segmentsLeft int) (pages []*page, err error) {
	depth, tileDepth := max(p.integer(header.dir.field(tagImageDepth), 1), 1), int64(1)
	if header.tileWidth > 0 {
		tileDepth = min(max(p.integer(header.dir.field(tagTileDepth), 1), 1), depth)
	}
	switch {
	case depth > int64(segmentsLeft/header.count()):
		return nil, errTooManySegments
	case depth-1 > p.framesLeft:
		return nil, fault.Unsupported("TIFF has more than %d slices in its stacks", maxFrames)
	case tileDepth > 1 && header.method > deflated, tileDepth > maxTileDepth:
		return nil, fault.Unsupported("TIFF has tiles that are %d slices deep", tileDepth)
	}
	p.framesLeft -= depth - 1
	slabs, perPlane := int((depth-1)/tileDepth+1), header.count()/header.planes()
	tables, err := p.readTables(header, slabs*header.count())
	if err != nil {
		return nil, err
	}
	for slab := range slabs {
		first := *header
		first.stacked, first.sharers = depth > 1, int(min(tileDepth, depth-int64(slab)*tileDepth))
		var values [2][]int64
		for i, t := range tables {
			for plane := range first.planes() {
				values[i] = append(values[i], t.values[(plane*slabs+slab)*perPlane:][:perPlane]...)
			}
			if size := t.size / int64(slabs); slabs == 1 || first.planes() == 1 {
				first.listed[i] = table{span{t.offset + int64(slab)*size, size}, values[i]}
			}
		}
		if err := p.locate(&first, values[offsetTable], values[sizeTable]); err != nil {
			return nil, err
		}
		for sharer := range first.sharers {
			pg := first
			pg.sharer = sharer
			pages = append(pages, &pg)
		}
	}
	return pages, nil
}

// claimedFrames returns how many frames lie end to end from the first one's
// strips, by the conventions of ImageJ, tifffile and MetaMorph. It is meant for a
// file's only directory.
func (p *parser) claimedFrames(pg *page) int64 {
	if pg.method != uncompressed || pg.tileWidth > 0 {
		return 1
	}
	note := p.text(pg.dir.field(tagDescription), maxStackNote)
	if _, rest, found := strings.Cut(note, "\nimages="); found && strings.HasPrefix(note, "ImageJ=") {
		count, _, _ := strings.Cut(rest, "\n")
		return max(wholeNumber(count), 1)
	}
	if _, rest, found := strings.Cut(note, shapeKey); found && strings.Contains(note, `"truncated": true`) {
		shape, _, _ := strings.Cut(rest, "]")
		samples := 1.0
		for side := range strings.SplitSeq(shape, ",") {
			samples = min(samples*float64(wholeNumber(side)), maxValue)
		}
		return max(int64(samples)/int64(pg.info.Width)/int64(pg.info.Height)/int64(pg.info.Channels), 1)
	}
	return max(pg.dir.field(tagMetaMorphPlanes).count, 1)
}

// wholeNumber returns zero for what is none.
func wholeNumber(text string) int64 {
	v, err := strconv.ParseUint(strings.TrimSpace(text), 10, 40)
	if err != nil {
		return 0
	}
	return int64(v)
}

// frames returns up to count frames that lie end to end, as many as the file has
// room for before its directory or its end.
func (p *parser) frames(first *page, count int64) []*page {
	pages, whole := []*page{first}, span{offset: first.segments[0].offset}
	for _, at := range first.segments {
		if at.absent() || at.offset != whole.end() {
			return pages
		}
		whole.size += at.size
	}
	end := p.file.Size()
	if first.dir.offset >= whole.end() {
		end = first.dir.offset
	}
	count = min(count, (end-whole.offset)/whole.size, maxSegments/int64(first.count()), maxFrames)
	for n := int64(1); n < count; n++ {
		pg := *first
		pg.segments, pg.listed = make([]span, len(first.segments)), [2]table{}
		for i, at := range first.segments {
			pg.segments[i] = span{at.offset + n*whole.size, at.size}
		}
		pages = append(pages, &pg)
	}
	return pages
}
