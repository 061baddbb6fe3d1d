// Mdlz compresses images without loss, and gives the original files back byte
// for byte. Run "mdlz --help" for its commands; docs/cli.md is the manual.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/target"
	"github.com/mdlz/mdlz/internal/parallel"
)

const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

// A usageError is a fault in the command line itself.
type usageError string

func (e usageError) Error() string { return string(e) }

func usagef(format string, args ...any) error { return usageError(fmt.Sprintf(format, args...)) }

// errReported ends a command that has already said what failed.
var errReported = errors.New("failed")

func main() {
	tuneCollector()
	out := console.New(os.Stdout, os.Stderr)
	os.Exit(run(out, os.Args[1:]))
}

func run(out *console.Console, args []string) int {
	s := &session{out: out}
	outfile.OnTemporary = s.catchInterrupts
	app := newApp(s)
	ordered, err := s.flagsFirst(app, args)
	if err == nil {
		err = parallel.Safely(func() error { return app.Run(append([]string{app.Name}, ordered...)) })
	}
	if printErr := out.Close(); err == nil && printErr != nil {
		err = fmt.Errorf("cannot print the results: %w", printErr)
	}
	if _, ok := errors.AsType[usageError](err); ok {
		help := "mdlz --help"
		if len(args) > 0 && app.Command(args[0]) != nil {
			help = "mdlz " + args[0] + " --help"
		}
		out.Warnf("%v (see '%s')", err, help)
		return exitUsage
	}
	if err == nil {
		return exitSuccess
	}
	if !errors.Is(err, errReported) {
		out.Warnf("%s", explain("", err))
	}
	return exitFailure
}

func newApp(s *session) *cli.App {
	app := &cli.App{
		Name:      "mdlz",
		Usage:     "compress images without loss, and get the same files back",
		UsageText: "mdlz COMMAND [options] FILE...\nmdlz [-d | -t | -l] [options] [FILE...]\nmdlz COMMAND --help",
		Description: wrap(
			"mdlz codes the samples of image files with dictionaries that it learns from each image, and keeps every other byte too. "+
				"It reads "+prose(target.Readable(), "and")+".",
			"Without a command it works like gzip and zstd: it compresses, or with -d decompresses, with -t verifies and with -l describes, "+
				"and reads standard input if no file is named. It takes -c, -f, -k, -r, -T N and -1 to -9, and so serves for tar -I mdlz.",
			"Options may follow file names, and -- ends them. A file named - is standard input or output. "+
				"Only --rm removes an input, and an output appears whole or not at all."),
		Version:         release(),
		HideHelpCommand: true,
		Commands: []*cli.Command{
			compressCommand(s), decompressCommand(s), infoCommand(s), verifyCommand(s), repairCommand(s),
			costCommand(s), benchCommand(s), learnCommand(s), denoiseCommand(s), segmentCommand(s),
			generateCommand(), thumbnailCommand(s),
		},
	}
	cli.VersionPrinter = func(*cli.Context) { s.out.Printf("%s", versionLine()) }
	for _, command := range app.Commands {
		command.HideHelpCommand = true
		command.Before = s.start
		command.OnUsageError = func(_ *cli.Context, err error, _ bool) error {
			return usageError(strings.Replace(err.Error(), " for flag -", " for --", 1))
		}
	}
	return app
}
