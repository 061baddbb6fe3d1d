package helpdoc

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// Man returns the manual page, in roff.
func Man(app *cli.App) string {
	var b strings.Builder
	fmt.Fprintf(&b, ".TH MDLZ 1 \"\" \"mdlz %s\" \"User Commands\"\n.ad l\n.nh\n", roff(app.Version))
	fmt.Fprintf(&b, ".SH NAME\nmdlz \\- %s\n.SH SYNOPSIS\n", roff(app.Usage))
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&b, ".B mdlz %s\n[options] %s\n.br\n", command.Name, roff(command.ArgsUsage))
	}
	fmt.Fprintf(&b, ".B mdlz\n[\\-d | \\-t | \\-l] [options] [FILE...]\n.br\n.B mdlz \\-\\-version\n.SH DESCRIPTION\n%s\n.SH COMMANDS\n", roff(app.Description))
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&b, ".SS %s\n%s\n", command.Name, roff(command.Description))
		for _, o := range options(command) {
			fmt.Fprintf(&b, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roff(strings.Join(o.spellings, ", ")), o.placeholder, roff(o.usage))
		}
	}
	b.WriteString(".SH EXIT STATUS\n0 for success, 1 for failure, 2 for wrong usage.\n")
	b.WriteString(".SH SEE ALSO\nThe manual and the format's specification in /usr/share/doc/mdlz.\n")
	return b.String()
}

func roff(text string) string {
	return strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n\n", "\n.PP\n", "\n.", "\n\\&.", "\n'", "\n\\&'").Replace(text)
}
