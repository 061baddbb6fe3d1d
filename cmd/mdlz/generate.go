package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/helpdoc"
)

func generateCommand() *cli.Command {
	generators := map[string]func(*cli.App) string{"man": helpdoc.Man, "bash": helpdoc.Bash, "zsh": helpdoc.Zsh, "fish": helpdoc.Fish}
	return &cli.Command{
		Name:      "generate",
		Usage:     "print the man page or a shell's completions",
		ArgsUsage: "man|bash|zsh|fish",
		Hidden:    true,
		Action: func(c *cli.Context) error {
			generate := generators[c.Args().First()]
			if generate == nil || c.NArg() != 1 {
				return usagef("name one of man, bash, zsh and fish")
			}
			_, err := io.WriteString(c.App.Writer, generate(c.App))
			return err
		},
	}
}
