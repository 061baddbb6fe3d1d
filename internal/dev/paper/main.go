// Paper repeats the experiments of Ramírez and Sapiro on the measuring corpus.
// It prints each table, and writes it and the plot into the documentation.
//
// Usage:
//
//	go run ./internal/dev/paper [-docs DIR] CORPUS [EXPERIMENT...]
//
// The experiments are denoising, segmentation, codec, shared and parts; the default is
// all. Everything is seeded.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/mdlz/mdlz/internal/parallel"
)

var experiments = map[string]func(*lab, context.Context) error{
	"denoising":    (*lab).denoising,
	"segmentation": (*lab).segmentation,
	"codec":        (*lab).ownDictionaries,
	"parts":        (*lab).parts,
	"shared":       (*lab).sharedDictionaries,
}

// A lab is where experiments find their images and leave their results.
type lab struct {
	corpus, docs string
	pool         *parallel.Pool
	out          io.Writer
}

func main() {
	docs := flag.String("docs", "docs", "the `folder` of paper.md, whose tables and plot are rewritten")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: paper [-docs DIR] CORPUS [denoising] [segmentation] [codec] [shared] [parts]")
		flag.PrintDefaults()
	}
	if flag.Parse(); flag.NArg() == 0 {
		flag.Usage()
		os.Exit(2)
	}
	l := &lab{corpus: flag.Arg(0), docs: *docs, pool: parallel.NewPool(0), out: os.Stdout}
	if err := l.run(context.Background(), flag.Args()[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "paper:", err)
		os.Exit(1)
	}
}

func (l *lab) run(ctx context.Context, names []string) error {
	if len(names) == 0 {
		names = []string{"parts", "codec", "shared", "denoising", "segmentation"}
	}
	for _, name := range names {
		if experiments[name] == nil {
			return fmt.Errorf("there is no experiment %q", name)
		}
	}
	if _, err := os.Stat(l.document()); err != nil {
		return err
	}
	for _, name := range names {
		if err := experiments[name](l, ctx); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (l *lab) document() string { return filepath.Join(l.docs, "paper.md") }
