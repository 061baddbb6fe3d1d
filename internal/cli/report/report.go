// Package report draws where a file's bits went: a self-contained HTML page,
// and pictures of atoms.
package report

import (
	"context"
	_ "embed"
	"html/template"
	"image"
	"io"
	"slices"
	"sync"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/chart"
	"github.com/mdlz/mdlz/internal/cli/console"
)

//go:embed page.html.tmpl
var source string

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{"dataURL": dataURL}).Parse(source))
})

// A page is all that the template shows. A nil picture or chart is left out.
type page struct {
	Name, Subtitle string
	Figures        []figure
	Table          table

	Image, Heat, HeatRamp image.Image
	ImageNote             string
	HeatTicks             []float64

	Atoms      image.Image
	AtomCount  int
	Predictors bool
	Cosines    bool

	AtomsPerPatch, Residual *chart.Chart
	MeanAtoms               float64
}

// WriteHTML decodes a file and writes the page about its cost, which it also
// returns. The figures cover the whole file and the pictures its main page.
func WriteHTML(ctx context.Context, w io.Writer, name string, f *codec.File) (*codec.Cost, error) {
	info, err := f.Info(ctx)
	if err != nil {
		return nil, err
	}
	cost, err := f.Cost(ctx, 1+shownPage(info))
	if err != nil {
		return nil, err
	}
	atoms, err := Atoms(ctx, f, info)
	if err != nil {
		return nil, err
	}
	return cost, pageTemplate().Execute(w, newPage(name, info, cost, atoms))
}

// shownPage returns the index of the first page that has pixels, a preview only
// for want of another, or -1.
func shownPage(info *codec.Info) int {
	if i := slices.IndexFunc(info.Pages, func(p codec.PageInfo) bool { return p.Stored == "" && !p.Preview }); i >= 0 {
		return i
	}
	return slices.IndexFunc(info.Pages, func(p codec.PageInfo) bool { return p.Stored == "" })
}

func newPage(name string, info *codec.Info, cost *codec.Cost, atoms []codec.Atom) *page {
	p := &page{Name: console.Escape(name), Subtitle: subtitle(info), Figures: figures(info, cost, len(atoms)), Table: newTable(cost)}
	if len(atoms) > 0 {
		p.Atoms, p.AtomCount, p.Predictors = AtomsPicture(atoms), len(atoms), slices.ContainsFunc(atoms, isPredictor)
	}
	if d := cost.Detail; d != nil {
		shown := info.Pages[shownPage(info)]
		heat, top := heatMap(d)
		p.Heat, p.HeatRamp, p.HeatTicks = heat, rampPicture(heat.Palette), []float64{0, top / 4, top / 2, 3 * top / 4, top}
		p.Image, p.ImageNote = preview(d.Image, shown), imageNote(info, d.Scale)
		p.Cosines = shown.Numbers == "coefficients"
		p.AtomsPerPatch, p.MeanAtoms = atomsChart(d.AtomsPerPatch)
		p.Residual = residualChart(d.Observed, d.Expected)
	}
	return p
}
