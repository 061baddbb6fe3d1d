package main

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// A value is a flag's argument, checked as it is read.
type value struct {
	set     func(text string) error
	choices []string
	text    string
}

func (v *value) Set(text string) error {
	v.text = text
	return v.set(text)
}

// String must give back what was set, since package cli sets a flag's aliases from it.
func (v *value) String() string { return v.text }

func (v *value) Choices() []string { return v.choices }

// parsedFlag returns a flag that parse reads into dst.
func parsedFlag[T any](name, usage string, dst *T, parse func(string) (T, error), choices ...string) *cli.GenericFlag {
	return &cli.GenericFlag{Name: name, Usage: usage, Value: &value{choices: choices, set: func(text string) (err error) {
		*dst, err = parse(text)
		return err
	}}}
}

func choiceFlag[T ~string](name, usage string, dst *T, choices ...string) cli.Flag {
	return parsedFlag(name, usage, dst, oneOf[T](choices), choices...)
}

func switchFlag(name, usage string, dst *bool, aliases ...string) cli.Flag {
	return &cli.BoolFlag{Name: name, Aliases: aliases, Usage: usage, Destination: dst, DisableDefaultText: true}
}

func pathFlag(name, usage string, dst *string, aliases ...string) cli.Flag {
	return &cli.StringFlag{Name: name, Aliases: aliases, Usage: usage, Destination: dst, TakesFile: true}
}

func oneOf[T ~string](choices []string) func(string) (T, error) {
	return func(text string) (T, error) {
		if text = strings.ToLower(text); !slices.Contains(choices, text) {
			return "", fmt.Errorf("choose from %s", strings.Join(choices, ", "))
		}
		return T(text), nil
	}
}

func between(low, high int) func(string) (int, error) {
	return func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < low || n > high {
			return 0, fmt.Errorf("give a whole number from %d to %d", low, high)
		}
		return n, nil
	}
}

func parsePercent(text string) (int, error) {
	return between(0, 100)(strings.TrimSuffix(text, "%"))
}

const sizeSuffixes = "KMGT"

// parseSize reads a count, where a suffix multiplies by a power of 1024.
func parseSize(text string) (int64, error) {
	shift := 10 * (1 + strings.Index(sizeSuffixes, strings.ToUpper(text[len(text)-1:])))
	if shift > 0 {
		text = text[:len(text)-1]
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 || n > math.MaxInt64>>shift {
		return 0, errors.New("give a positive whole number, which may end in K, M, G or T")
	}
	return n << shift, nil
}

func formatSize(n int64) string {
	suffix := ""
	for i := 0; i < len(sizeSuffixes) && n%1024 == 0; i++ {
		n, suffix = n/1024, sizeSuffixes[i:i+1]
	}
	return fmt.Sprint(n, suffix)
}

func parseRegion(text string) (image.Rectangle, error) {
	n, err := listOf(between(0, math.MaxInt32/2))(text)
	if err != nil || len(n) != 4 || n[2] == 0 || n[3] == 0 {
		return image.Rectangle{}, errors.New("give X,Y,W,H in pixels, with W and H at least 1")
	}
	return image.Rect(n[0], n[1], n[0]+n[2], n[1]+n[3]), nil
}

// listOf reads values that are separated by commas.
func listOf[T any](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) ([]T, error) {
		var list []T
		for item := range strings.SplitSeq(text, ",") {
			v, err := parse(strings.TrimSpace(item))
			if err != nil {
				return nil, err
			}
			list = append(list, v)
		}
		return list, nil
	}
}
