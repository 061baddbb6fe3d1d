package helpdoc

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// Bash returns the completion script for bash.
func Bash(app *cli.App) string {
	var names []string
	var cases strings.Builder
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
		var flags []string
		for _, o := range options(command) {
			flags = append(flags, o.spellings...)
			if o.placeholder != "" && !o.takesFile {
				fmt.Fprintf(&cases, "\t%s:%s) words=%s ;;\n", command.Name, o.spellings[0], quote(strings.Join(o.choices, " ")))
			}
		}
		fmt.Fprintf(&cases, "\t%s:*) [[ $word == -* ]] || return 0; words='%s --help' ;;\n", command.Name, strings.Join(flags, " "))
	}
	return fmt.Sprintf(`_mdlz() {
	local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]} words=
	COMPREPLY=()
	((COMP_CWORD > 1)) || command=
	case $command:${COMP_WORDS[COMP_CWORD-1]} in
	:* | help:*) words='%s help --help --version' ;;
%s	esac
	compopt +o default 2>/dev/null
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _mdlz mdlz
`, strings.Join(names, " "), cases.String())
}

// Zsh returns the completion function for zsh.
func Zsh(app *cli.App) string {
	var names, cases strings.Builder
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&names, "\t%s\n", quote(command.Name+":"+command.Usage))
		fmt.Fprintf(&cases, "%s) _arguments -s -S \\\n", command.Name)
		for _, o := range options(command) {
			for _, spelling := range o.spellings {
				fmt.Fprintf(&cases, "\t%s \\\n", quote("*"+spelling+zshSpec(o)))
			}
		}
		cases.WriteString("\t'*:file:_files' ;;\n")
	}
	return fmt.Sprintf(`#compdef mdlz
local -a subcommands=(
%s)
if ((CURRENT == 2)); then
	_describe command subcommands
	return
fi
shift words
((CURRENT--))
case $words[1] in
%sesac
`, names.String(), cases.String())
}

func zshSpec(o option) string {
	spec := "[" + strings.NewReplacer("[", `\[`, "]", `\]`, ":", `\:`).Replace(o.usage) + "]"
	switch {
	case o.placeholder == "":
		return spec
	case o.takesFile:
		return spec + ":" + o.placeholder + ":_files"
	}
	return spec + ":" + o.placeholder + ":(" + strings.Join(o.choices, " ") + ")"
}

// Fish returns the completion script for fish.
func Fish(app *cli.App) string {
	var b strings.Builder
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&b, "complete -c mdlz -n __fish_use_subcommand -f -a %s -d %s\n", command.Name, quote(command.Usage))
		for _, o := range options(command) {
			fmt.Fprintf(&b, "complete -c mdlz -n '__fish_seen_subcommand_from %s' -l %s", command.Name, o.spellings[0][2:])
			for _, short := range o.spellings[1:] {
				fmt.Fprintf(&b, " -s %s", short[1:])
			}
			if o.takesFile {
				b.WriteString(" -r")
			} else if o.placeholder != "" {
				fmt.Fprintf(&b, " -x -a %s", quote(strings.Join(o.choices, " ")))
			}
			fmt.Fprintf(&b, " -d %s\n", quote(o.usage))
		}
	}
	return b.String()
}

func quote(s string) string {
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
