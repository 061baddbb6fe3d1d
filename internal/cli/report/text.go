package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/codec"
)

// A figure is one of the headline numbers.
type figure struct{ Value, Meaning string }

func figures(info *codec.Info, cost *codec.Cost, atoms int) []figure {
	list := []figure{{grouped(float64(info.Size)), "bytes"}}
	if cost.Pixels > 0 {
		list = append(list, figure{fmt.Sprintf("%.3f", float64(cost.FileBits)/float64(cost.Pixels)), "bits per pixel"})
	}
	if cost.IdealBits > 0 {
		meaning := "actual against ideal"
		if len(cost.CodersOwn) > 0 {
			meaning += " *"
		}
		list = append(list, figure{excess(cost.IdealBits, float64(cost.ActualBits)), meaning})
	}
	if atoms > 0 {
		list = append(list, figure{strconv.Itoa(atoms), "atoms"})
	}
	return list
}

func subtitle(info *codec.Info) string {
	if info.Stored || shownPage(info) < 0 {
		return "stored whole, without an image model"
	}
	shown := info.Pages[shownPage(info)]
	text := fmt.Sprintf("%d × %d, %d-bit %s", shown.Width, shown.Height, shown.Depth, strings.NewReplacer("rgb", "RGB", "cmyk", "CMYK", "ycbcr", "YCbCr", "lab", "Lab").Replace(shown.Color))
	if shown.Alpha {
		text += " with alpha"
	}
	var models []string
	for _, m := range slices.Sorted(maps.Keys(shown.Models)) {
		models = append(models, string(m))
	}
	return text + ", coded with " + strings.Join(models, " and ")
}

func imageNote(info *codec.Info, scale int) string {
	shown := info.Pages[shownPage(info)]
	var notes []string
	if len(info.Pages) > 1 {
		notes = append(notes, fmt.Sprintf("Page %d of %d; the totals cover them all.", 1+shownPage(info), len(info.Pages)))
	}
	if shown.Orientation > 1 {
		notes = append(notes, "Shown as stored, without its orientation.")
	}
	if scale > 1 {
		notes = append(notes, fmt.Sprintf("Reduced %d times.", scale))
	}
	if isStretched(shown) {
		notes = append(notes, "Contrast is stretched for display.")
	}
	return strings.Join(notes, " ")
}

// CodersOwnNote explains the mark on the rows of codec.Cost.CodersOwn.
const CodersOwnNote = "The coder's own: these ideal bits come, in whole or in part, from the coder's integer probabilities, so they check no formula."

// A table sets ideal against actual bits. Its Rows sum to Total.
type table struct {
	Rows      []row
	Total     row
	PaperBits string
	Footnote  string
}

type row struct {
	Name, Ideal, Actual, Excess string
	Share                       float64 // percent of the file
}

func newTable(cost *codec.Cost) table {
	plainRow := func(name string, bits float64) row {
		return row{Name: name, Actual: grouped(bits), Share: 100 * bits / float64(cost.FileBits)}
	}
	t := table{Total: plainRow("file", float64(cost.FileBits))}
	for _, c := range cost.Components {
		if c.IdealBits > 0 || c.ActualBits > 0 {
			r := plainRow(c.Name, c.ActualBits)
			r.Ideal, r.Excess = grouped(c.IdealBits), excess(c.IdealBits, c.ActualBits)
			if slices.Contains(cost.CodersOwn, c.Name) {
				r.Name, t.Footnote = r.Name+" *", "* "+CodersOwnNote
			}
			t.Rows = append(t.Rows, r)
		}
	}
	if cost.SourceBits > 0 {
		t.Rows = append(t.Rows, plainRow("source format", float64(cost.SourceBits)))
	}
	t.Rows = append(t.Rows, plainRow("container", float64(cost.ContainerBits-cost.SourceBits)))
	if cost.PaperBits > 0 {
		t.PaperBits = grouped(cost.PaperBits)
	}
	return t
}

func excess(ideal, actual float64) string {
	if ideal < 1 {
		return ""
	}
	return strings.Replace(fmt.Sprintf("%+.3f%%", 100*(actual/ideal-1)), "-", "−", 1)
}

// grouped rounds a number that is not negative, and sets off its thousands.
func grouped(v float64) string {
	digits := strconv.FormatFloat(math.Round(v), 'f', 0, 64)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
