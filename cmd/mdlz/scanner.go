package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// A scanner sorts arguments into flags, by their long names, and file names.
type scanner struct {
	known        []cli.Flag
	rest         []string
	flags, names []string
}

func scanAll(known []cli.Flag, args []string) (flags, names []string, err error) {
	s := scanner{known: append(slices.Clone(known), cli.HelpFlag), rest: args}
	for len(s.rest) > 0 && err == nil {
		err = s.scan()
	}
	return s.flags, s.names, err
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
	if flag := findFlag(s.known, name); flag != nil {
		return s.take(flag, value, hasValue)
	}
	return s.scanLetters(arg)
}

// scanLetters reads short flags that share a dash, as in -rf, -fo OUT, -9c or -T4.
func (s *scanner) scanLetters(arg string) error {
	for rest := arg[1:]; rest != ""; {
		name := "level"
		if leadingDigits(rest) == "" {
			name, rest = rest[:1], rest[1:]
		}
		flag, number := findFlag(s.known, name), ""
		if name == "level" || name == "T" {
			number = leadingDigits(rest)
			rest = rest[len(number):]
		}
		if flag == nil || flag.TakesValue() && number == "" && rest != "" {
			return usagef("unknown flag %s%s", arg, suggestFlag(arg, s.known))
		}
		if err := s.take(flag, number, number != ""); err != nil {
			return err
		}
	}
	return nil
}

func leadingDigits(text string) string {
	return strings.TrimSuffix(text, strings.TrimLeft(text, "0123456789"))
}

func findFlag(known []cli.Flag, name string) cli.DocGenerationFlag {
	for _, flag := range known {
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
