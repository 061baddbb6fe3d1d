package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// synonyms are other programs' words for the commands.
var synonyms = map[string]string{
	"encode": "compress", "pack": "compress", "zip": "compress",
	"decode": "decompress", "unpack": "decompress", "unzip": "decompress", "extract": "decompress",
	"restore": "decompress", "convert": "decompress", "uncompress": "decompress",
	"list": "info", "identify": "info", "check": "verify", "test": "verify", "fix": "repair", "train": "learn",
	"version": "--version",
}

func suggestCommand(typed string, app *cli.App) string {
	if command, ok := synonyms[strings.ToLower(typed)]; ok {
		return didYouMean(command)
	}
	names := []string{"help"}
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return suggest(typed, names)
}

func suggestFlag(typed string, known []cli.Flag) string {
	var names []string
	for _, flag := range known {
		names = append(names, "--"+flag.Names()[0])
	}
	typed, _, _ = strings.Cut(typed, "=")
	return suggest(typed, names)
}

// suggest words the nearest name as the end of a message, if any is near. Package
// cli's own suggestions name something however far it is.
func suggest(typed string, names []string) (words string) {
	typed = strings.ToLower(typed)
	letters := len(strings.TrimLeft(typed, "-"))
	least := 1 + min(letters/3, 3)
	for _, name := range names {
		distance := editDistance(typed, name)
		if letters >= 3 && (strings.HasPrefix(name, typed) || strings.HasPrefix(typed, name)) {
			distance = 1
		}
		if distance < least {
			least, words = distance, didYouMean(name)
		}
	}
	return words
}

func didYouMean(name string) string { return fmt.Sprintf("; did you mean %q?", name) }

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
