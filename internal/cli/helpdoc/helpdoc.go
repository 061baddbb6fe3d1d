// Package helpdoc writes the man page and the shell completions from the same
// table of commands that parses the command line.
package helpdoc

import (
	"strings"

	"github.com/urfave/cli/v2"
)

// A Chooser is a flag's value that is one of a few words.
type Chooser interface {
	Choices() []string
}

type option struct {
	spellings   []string // with dashes, the long one first
	placeholder string   // empty if the flag takes no value
	usage       string
	choices     []string
	takesFile   bool
}

func options(command *cli.Command) []option {
	var all []option
	for _, flag := range command.VisibleFlags() {
		o := option{usage: flag.(cli.DocGenerationFlag).GetUsage()}
		if parts := strings.Split(o.usage, "`"); len(parts) == 3 {
			o.placeholder, o.usage = parts[1], strings.Join(parts, "")
		}
		for _, name := range flag.Names() {
			o.spellings = append(o.spellings, "--"[:min(len(name), 2)]+name)
		}
		switch f := flag.(type) {
		case *cli.StringFlag:
			o.takesFile = f.TakesFile
		case *cli.GenericFlag:
			o.takesFile = f.TakesFile
			if chooser, ok := f.Value.(Chooser); ok {
				o.choices = chooser.Choices()
			}
		}
		all = append(all, o)
	}
	return all
}
