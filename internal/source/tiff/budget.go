package tiff

import "github.com/mdlz/mdlz/internal/fault"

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
