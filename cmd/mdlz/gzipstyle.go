package main

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/target"
)

// gzipModes are the flags that stand for a command, the first taking precedence.
var gzipModes = []struct{ flag, command string }{
	{"--list", "info"}, {"--test", "verify"}, {"--decompress", "decompress"}, {"--uncompress", "decompress"},
}

// gzipOnlyFlags belong to no command.
func gzipOnlyFlags() []cli.Flag {
	return []cli.Flag{
		switchFlag("list", "", nil, "l"), switchFlag("test", "", nil, "t"),
		switchFlag("decompress", "", nil, "d"), switchFlag("uncompress", "", nil), switchFlag("compress", "", nil, "z"),
		switchFlag("verbose", "", nil, "v"), switchFlag("version", "", nil, "V"),
		switchFlag("no-name", "", nil, "n"), // no name or time is ever stored
	}
}

// fromGzipStyle rewrites a command line without a command, such as "-dc a.mdlz",
// into one with.
func (s *session) fromGzipStyle(app *cli.App, args []string) ([]string, error) {
	if len(args) == 0 && !stdinHasData() {
		return nil, usagef("no command or file given")
	}
	known := gzipOnlyFlags()
	for _, name := range []string{"compress", "decompress", "verify", "info"} {
		known = append(known, app.Command(name).Flags...)
	}
	flags, names, err := scanAll(known, args)
	command := gzipCommand(flags)
	if len(names) > 0 && !slices.Contains(args, "--") {
		err = cmp.Or(checkNotMeantAsCommand(app, args[0], names[0], command == "compress"), err)
	}
	if err != nil {
		return nil, err
	}
	for _, flag := range []string{"--help", "--version"} {
		if slices.Contains(flags, flag) {
			return []string{flag}, nil
		}
	}
	s.gzipStyle, s.verbose = true, slices.Contains(flags, "--verbose")
	if len(names) == 0 && !slices.ContainsFunc(flags, func(flag string) bool { return flagName(flag) == "files-from" }) {
		names = []string{batch.Stdin}
	}
	if command != "compress" {
		supplyExtensions(names)
	}
	// tar -I 'mdlz -9' adds -d to the flags that it compresses with.
	idle := slices.Concat(gzipOnlyFlags(), app.Command("compress").Flags)
	flags = slices.DeleteFunc(flags, func(flag string) bool {
		name := flagName(flag)
		return findFlag(app.Command(command).Flags, name) == nil && findFlag(idle, name) != nil && name != "output" && name != "rm"
	})
	return slices.Concat([]string{command}, flags, []string{"--"}, names), nil
}

func gzipCommand(flags []string) string {
	for _, mode := range gzipModes {
		if slices.Contains(flags, mode.flag) {
			return mode.command
		}
	}
	return "compress"
}

func flagName(flag string) string {
	name, _, _ := strings.Cut(flag[len("--"):], "=")
	return name
}

// stdinHasData is false for a terminal and for /dev/null.
func stdinHasData() bool {
	info, err := os.Stdin.Stat()
	return err == nil && info.Mode()&fs.ModeCharDevice == 0
}

func absent(path string) bool {
	_, err := os.Lstat(path)
	return path != batch.Stdin && errors.Is(err, fs.ErrNotExist)
}

// checkNotMeantAsCommand stops "mdlz verfy a.png" from compressing a.png.
func checkNotMeantAsCommand(app *cli.App, firstArg, firstName string, compressing bool) error {
	switch {
	case !absent(firstName) || strings.ContainsAny(firstName, `./\`):
		return nil
	case app.Command(firstName) != nil:
		return usagef("the command must come before %s", firstArg)
	case compressing:
		return usagef("unknown command %q, and no file has that name%s", firstName, suggestCommand(firstName, app))
	}
	return nil
}

// supplyExtensions reads "mdlz -d a.png" as a.png.mdlz, if there is no a.png.
func supplyExtensions(names []string) {
	for i, name := range names {
		if packed, _ := target.PackedName(name); absent(name) && !absent(packed) {
			names[i] = packed
		}
	}
}
