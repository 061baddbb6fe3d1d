// Command restore writes the original of an mdlz file, using the reference
// decoder. If the file is damaged, it is first mended from its parity.
//
//	restore [-dict FILE]... FILE.mdlz >original
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/mdlz/mdlz/spec/reference"
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(arguments []string, stdout, stderr io.Writer) (exitCode int) {
	say := func(words ...any) { _, _ = fmt.Fprintln(stderr, words...) }
	flags := flag.NewFlagSet("restore", flag.ContinueOnError)
	flags.SetOutput(stderr)
	var dictionaries [][]byte
	flags.Func("dict", "a dictionary `file`; may be repeated", func(name string) error {
		dictionary, err := os.ReadFile(name)
		dictionaries = append(dictionaries, dictionary)
		return err
	})
	if flags.Parse(arguments) != nil || flags.NArg() != 1 {
		say("usage: restore [-dict FILE]... FILE.mdlz >original")
		return 2
	}
	original, mended, err := restore(flags.Arg(0), dictionaries)
	if err == nil {
		_, err = stdout.Write(original)
	}
	if err != nil {
		say("restore:", err)
		return 1
	}
	if mended {
		say("restore: the file is damaged, and the original was recovered from its parity")
	}
	return 0
}

func restore(name string, dictionaries [][]byte) (original []byte, mended bool, err error) {
	file, err := os.ReadFile(name)
	if err != nil {
		return nil, false, err
	}
	original, err = reference.Restore(file, dictionaries...)
	if !errors.Is(err, reference.ErrInvalid) {
		return original, false, err
	}
	repaired, repairErr := reference.Repair(file)
	if repairErr != nil {
		return nil, false, fmt.Errorf("%w (and repair failed: %w)", err, repairErr)
	}
	original, err = reference.Restore(repaired, dictionaries...)
	return original, true, err
}
