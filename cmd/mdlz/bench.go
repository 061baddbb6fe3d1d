package main

import (
	"io"
	"runtime"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/bench"
	"github.com/mdlz/mdlz/internal/cli/outfile"
)

var effortNames = []string{"fast", "default", "best", "ultra"}

type benchFlags struct {
	models, efforts, peers []string
	cjxlEfforts            []int
	threads, repeat        int
	csv                    bool
	plot                   string
}

func benchCommand(s *session) *cli.Command {
	f := &benchFlags{cjxlEfforts: []int{7}, threads: 1, repeat: 1}
	list := func(name, usage string, dst *[]string, choices ...string) cli.Flag {
		return parsedFlag(name, usage, dst, listOf(oneOf[string](choices)), choices...)
	}
	return &cli.Command{
		Name:      "bench",
		Usage:     "measure size and speed beside other codecs",
		ArgsUsage: "PATH...",
		Description: wrap("Times mdlz, and whichever of " + prose(bench.PeerNames(), "and") + " are on the PATH, " +
			"as whole processes on the same PNM file, and checks every round trip. A JPEG file goes to mdlz and cjxl as it is. " +
			"Folders are searched for images and get totals. Without --model and --effort it runs auto at every effort but ultra, " +
			"and the main other models at the default one. Lists take commas."),
		Flags: []cli.Flag{
			list("model", "run the `MODELS` "+prose(modelChoices(), "or"), &f.models, modelChoices()...),
			list("effort", "run the `EFFORTS` "+prose(effortNames, "or"), &f.efforts, effortNames...),
			list("peers", "run only these `PROGRAMS` beside mdlz, or none", &f.peers, append(bench.PeerNames(), "none")...),
			parsedFlag("cjxl-effort", "run cjxl at the `EFFORTS` 1 to 9; ratios are to the first (default: 7)", &f.cjxlEfforts, listOf(between(1, 9))),
			threadsFlag("give each program `N` cores, or 0 for all (default: 1)", &f.threads),
			parsedFlag("repeat", "keep the quickest of `N` runs (default: 1)", &f.repeat, between(1, 1000)),
			switchFlag("json", "print lines of JSON", &s.json),
			switchFlag("csv", "print CSV", &f.csv),
			pathFlag("plot", "also draw size against decoding time in `OUT.svg`", &f.plot),
			s.forceFlag(),
			s.quietFlag(),
		},
		Action: func(c *cli.Context) error {
			if s.json && f.csv {
				return usagef("choose one of --json and --csv")
			}
			if c.NArg() == 0 || slices.Contains(c.Args().Slice(), batch.Stdin) {
				return usagef("name the images or folders to measure")
			}
			if f.threads == 0 {
				f.threads = runtime.GOMAXPROCS(0)
			}
			return s.bench(c, f)
		},
	}
}

func (s *session) bench(c *cli.Context, f *benchFlags) error {
	if f.plot != "" {
		s.yieldTo(f.plot)
		if err := outfile.Check(f.plot, s.namedOutput()); err != nil {
			return err
		}
	}
	jobs := batch.List(batch.Selection{Paths: c.Args().Slice(), Recursive: true}).Jobs
	tools, err := f.toolsFor(jobs)
	if err != nil {
		return err
	}
	scratch, remove, err := outfile.Scratch()
	if err != nil {
		return err
	}
	defer remove()
	b := bench.Bench{Tools: tools, Repeat: f.repeat, Scratch: scratch}
	printer := benchPrinter{out: s.out, json: s.json, csv: f.csv}
	printer.setup(f, tools)

	var files [][]bench.Row
	var failure error
	for i, job := range jobs {
		var rows []bench.Row
		ok, err := s.useImage(c, job, func() (err error) {
			rows, err = b.Measure(c.Context, job.Input, func(done float64) { s.out.Progress((float64(i)+done)/float64(len(jobs)), job.Input) })
			return err
		})
		if err != nil {
			s.out.Warnf("%v", err)
			failure = errReported
		}
		if ok {
			printer.rows(rows)
			files = append(files, rows)
		}
		if slices.ContainsFunc(rows, func(r bench.Row) bool { return r.Program == "mdlz" && r.Error != "" }) {
			failure = errReported
		}
	}
	for _, rows := range bench.Totals(files) {
		printer.rows(rows)
	}
	if failure == nil && files == nil {
		return errNoImage
	}
	if f.plot != "" && files != nil {
		if err := s.plot(f, files); err != nil {
			return err
		}
	}
	return failure
}

func (s *session) plot(f *benchFlags, files [][]bench.Row) error {
	plot, err := bench.Plot(files, f.threads)
	if err != nil {
		return err
	}
	_, err = outfile.Write(f.plot, s.namedOutput(), func(w io.Writer) error {
		svg, err := plot.SVG()
		if err == nil {
			_, err = io.WriteString(w, string(svg))
		}
		return err
	})
	return err
}
