package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagsFirst rewrites a command line into the one form that package cli reads:
// the command, its flags by their long names, "--", then the file names.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) == 0 {
		return nil, usagef("no command given")
	}
	if strings.HasPrefix(args[0], "-") && args[0] != "-" {
		return globalFlag(app, args)
	}
	if args[0] == "help" {
		return helpFor(app, args[1:])
	}
	command := app.Command(args[0])
	if command == nil {
		return nil, usagef("unknown command %q", args[0])
	}
	s := scanner{known: append(slices.Clone(command.Flags), cli.HelpFlag), rest: args[1:]}
	for len(s.rest) > 0 {
		if err := s.scan(); err != nil {
			return nil, err
		}
	}
	if slices.Contains(s.flags, "--help") {
		return helpFor(app, args[:1])
	}
	return slices.Concat(args[:1], s.flags, []string{"--"}, s.names), nil
}

func globalFlag(app *cli.App, args []string) ([]string, error) {
	switch args[0] {
	case "-h", "-help", "--help":
		return helpFor(app, args[1:])
	case "-v", "-V", "-version", "--version":
		return []string{"--version"}, nil
	}
	return nil, usagef("the command must come before %s", args[0])
}

func helpFor(app *cli.App, topics []string) ([]string, error) {
	if len(topics) == 0 {
		return []string{"--help"}, nil
	}
	if app.Command(topics[0]) == nil {
		return nil, usagef("unknown command %q", topics[0])
	}
	return []string{"--help", topics[0]}, nil
}

type scanner struct {
	known        []cli.Flag
	rest         []string
	flags, names []string
}

func (s *scanner) scan() error {
	arg := s.rest[0]
	s.rest = s.rest[1:]
	switch {
	case arg == "--":
		s.names, s.rest = append(s.names, s.rest...), nil
		return nil
	case arg == "-" || !strings.HasPrefix(arg, "-"):
		s.names = append(s.names, arg)
		return nil
	}
	name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
	if flag := s.find(name); flag != nil {
		return s.take(flag, value, hasValue)
	}
	return s.scanLetters(arg)
}

// scanLetters reads one-letter flags that share a dash, as in -rf or -fo OUT.
func (s *scanner) scanLetters(arg string) error {
	for i := 1; i < len(arg); i++ {
		flag := s.find(arg[i : i+1])
		if flag == nil || flag.TakesValue() && i+1 < len(arg) {
			return usagef("unknown flag %s", arg)
		}
		if err := s.take(flag, "", false); err != nil {
			return err
		}
	}
	return nil
}

func (s *scanner) find(name string) cli.DocGenerationFlag {
	for _, flag := range s.known {
		if slices.Contains(flag.Names(), name) {
			return flag.(cli.DocGenerationFlag)
		}
	}
	return nil
}

func (s *scanner) take(flag cli.DocGenerationFlag, value string, hasValue bool) error {
	arg := "--" + flag.Names()[0]
	if flag.TakesValue() {
		if !hasValue && len(s.rest) > 0 {
			value, s.rest = s.rest[0], s.rest[1:]
		}
		if value == "" {
			return usagef("%s needs a value", arg)
		}
	}
	if value != "" || hasValue {
		arg += "=" + value
	}
	s.flags = append(s.flags, arg)
	return nil
}
