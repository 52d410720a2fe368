package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

func manCommand() *cli.Command {
	return &cli.Command{
		Name:  "man",
		Usage: "print the manual page",
		Description: `Prints the manual page of all commands, in roff.

Example:
  wavelign man > wavelign.1 && man ./wavelign.1`,
		Action: func(c *cli.Context) error {
			if err := wantArgs(c, 0, 0); err != nil {
				return err
			}
			return printText(manualPage(c.App))
		},
	}
}

const manualOverview = `Flags work as with getopt: values may be joined (-t8), switches may be grouped (-SP5M), and flags
may follow file names. A file named - is standard input. Results go to standard output unless -o is
given; all else goes to standard error.

Example:
  `

const manualStatus = `0 when the output is complete, 1 on failure, 2 on wrong usage, and 128 plus the number of the
signal after a signal or a closed pipe.`

func manualPage(app *cli.App) string {
	var page strings.Builder
	fmt.Fprintf(&page, ".TH WAVELIGN 1 \"\" \"wavelign %s\" \"User Commands\"\n.SH NAME\nwavelign \\- %s\n.SH SYNOPSIS\n.nf\n", roff(programVersion()), app.Usage)
	for _, command := range app.VisibleCommands() {
		page.WriteString(roff(synopsis(command)) + "\n")
	}
	page.WriteString(".fi\n.SH DESCRIPTION\n" + roffParagraphs(manualOverview+strings.ReplaceAll(firstExample, "\n", "\n  ")) + ".SH COMMANDS\n")
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&page, ".SS %s\n%s", roff(synopsis(command)), roffParagraphs(command.Description))
		for _, doc := range flagDocs(command) {
			fmt.Fprintf(&page, ".TP\n\\fB%s\\fR\n%s\n", roff(doc.form()), roff(doc.text()))
		}
	}
	page.WriteString(".SH EXIT STATUS\n" + manualStatus + "\n.SH SEE ALSO\n.BR samtools (1),\n.BR bwa (1)\n")
	return page.String()
}

// roffParagraphs fills plain lines and keeps indented ones as they are.
func roffParagraphs(text string) string {
	var out strings.Builder
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		switch trimmed := strings.TrimSpace(line); {
		case trimmed == "":
			out.WriteString(".PP\n")
		case line[0] == ' ' || line[0] == '\t':
			out.WriteString(".RS\n.nf\n" + roff(trimmed) + "\n.fi\n.RE\n")
		default:
			out.WriteString(roff(line) + "\n")
		}
	}
	return strings.ReplaceAll(out.String(), ".fi\n.RE\n.RS\n.nf\n", "")
}

func roff(line string) string {
	line = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, `"`, `\(dq`).Replace(line)
	if strings.HasPrefix(line, ".") {
		return `\&` + line
	}
	return line
}
