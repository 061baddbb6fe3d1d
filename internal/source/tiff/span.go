package tiff

import (
	"cmp"
	"slices"
)

// A span is a range of bytes of the file. The zero value stands for none.
type span struct{ offset, size int64 }

func (s span) end() int64   { return s.offset + s.size }
func (s span) absent() bool { return s == span{} }

func sortSpans(spans []span) {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.offset, b.offset) })
}

// merge joins spans that are at most gap bytes apart.
func merge(spans []span, gap int64) (merged []span) {
	sortSpans(spans)
	for _, s := range spans {
		if last := len(merged) - 1; last >= 0 && s.offset <= merged[last].end()+gap {
			merged[last].size = max(merged[last].size, s.end()-merged[last].offset)
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}

func disjoint(spans []span) bool {
	sortSpans(spans)
	for i := 1; i < len(spans); i++ {
		if spans[i].offset < spans[i-1].end() {
			return false
		}
	}
	return true
}
