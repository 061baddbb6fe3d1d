package main

import (
	"slices"

	"github.com/urfave/cli/v2"
)

// flagsFirst rewrites a command line into the one form that package cli reads:
// the command, its flags by their long names, "--", then the file names.
func (s *session) flagsFirst(app *cli.App, args []string) ([]string, error) {
	first := ""
	if len(args) > 0 {
		first = args[0]
	}
	switch first {
	case "help", "-h", "-help", "--help":
		return helpFor(app, args[1:])
	case "-v", "-V", "-version", "--version":
		if first == "-v" && len(args) > 1 {
			s.out.Warnf("-v in first place prints the version and does nothing else; put it later to mean --verbose")
		}
		return []string{"--version"}, nil
	}
	if app.Command(first) == nil {
		var err error
		if args, err = s.fromGzipStyle(app, args); err != nil || app.Command(args[0]) == nil {
			return args, err
		}
	}
	flags, names, err := scanAll(app.Command(args[0]).Flags, args[1:])
	if err != nil {
		return nil, err
	}
	if slices.Contains(flags, "--help") {
		return helpFor(app, args[:1])
	}
	return slices.Concat(args[:1], flags, []string{"--"}, names), nil
}

func helpFor(app *cli.App, topics []string) ([]string, error) {
	if len(topics) == 0 {
		return []string{"--help"}, nil
	}
	if app.Command(topics[0]) == nil {
		return nil, usagef("unknown command %q%s", topics[0], suggestCommand(topics[0], app))
	}
	return []string{"--help", topics[0]}, nil
}
