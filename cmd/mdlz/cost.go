package main

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/report"
	"github.com/mdlz/mdlz/internal/cli/summary"
)

func costCommand(s *session) *cli.Command {
	var page string
	return &cli.Command{
		Name:      "cost",
		Usage:     "set the bits that theory predicts against the bits written",
		ArgsUsage: "FILE.mdlz...",
		Description: "Decodes a file and lists ideal against actual bits for the dictionary, patch means,\n" +
			"supports, signs, magnitudes and residual. Ideal bits come from the models'\n" +
			"floating-point formulas, except in rows marked as the coder's own, which check no\n" +
			"formula. With the container, the actual bits sum to the file's size.",
		Flags: append([]cli.Flag{
			pathFlag("html", "also draw where the bits went, in the one page `REPORT.html`", &page), s.forceFlag(),
		}, s.readerFlags()...),
		Action: func(c *cli.Context) error {
			return s.examine(c, "html", withFile(func(t *task, file *codec.File) (result, error) {
				cost, err := s.cost(t, file, page)
				if err != nil {
					return nil, err
				}
				return newCosted(cost, page), nil
			}))
		},
	}
}

func (s *session) cost(t *task, file *codec.File, page string) (cost *codec.Cost, err error) {
	if page == "" {
		return file.Cost(t.ctx, 0)
	}
	_, err = outfile.Write(page, s.namedOutput(t.info), func(w io.Writer) error {
		cost, err = report.WriteHTML(t.ctx, w, filepath.Base(displayName(t.Input)), file)
		return err
	})
	return cost, err
}

type costed struct {
	status
	summary.Cost
}

func newCosted(cost *codec.Cost, page string) *costed {
	return &costed{status{Output: page}, *summary.Price(cost)}
}

func (c *costed) print(out *console.Console) {
	rows := [][]string{{"", "ideal bits", "actual bits", "excess", "bpp"}}
	for _, part := range c.Components {
		rows = append(rows, c.row(part))
	}
	rows = append(rows,
		c.row(summary.Component{Name: "models", IdealBits: c.IdealBits, ActualBits: float64(c.ActualBits)}),
		c.plainRow("container", float64(c.ContainerBits)),
		c.plainRow("file", float64(c.FileBits)))
	out.Printf("%s: %d bytes, %d pixels", c.File, c.FileBits/8, c.Pixels)
	out.Table(rows)
	if c.CodersOwn {
		out.Printf("* %s", report.CodersOwnNote)
	}
	if c.SourceBits > 0 {
		out.Printf("Of the container's bits, %d rebuild the original file.", c.SourceBits)
	}
	if c.PaperBits > 0 {
		out.Printf("The paper would charge %.0f bits for the dictionary.", c.PaperBits)
	}
}

func (c *costed) row(part summary.Component) []string {
	row := c.plainRow(part.Name, part.ActualBits)
	row[1] = fmt.Sprintf("%.0f", part.IdealBits)
	if part.CodersOwn {
		row[0] += " *"
	}
	if part.IdealBits > 0 {
		row[3] = fmt.Sprintf("%+.3f%%", 100*(part.ActualBits/part.IdealBits-1))
	}
	return row
}

// plainRow is for bits that no formula predicts.
func (c *costed) plainRow(name string, bits float64) []string {
	row := []string{name, "", fmt.Sprintf("%.0f", bits), "", ""}
	if c.Pixels > 0 {
		row[4] = fmt.Sprintf("%.4f", bits/float64(c.Pixels))
	}
	return row
}
