package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/getopt"
)

const (
	helpColumns     = 100
	flagHelpColumns = 30
	generalHeading  = "Flags"
	firstExample    = "wavelign index ref.fa\nwavelign map --sort -o out.bam ref.fa reads_1.fq.gz reads_2.fq.gz"
)

// flagsWithHelp returns a command's flags and then --help, which is also -h where that is free.
func flagsWithHelp(command *cli.Command) []cli.Flag {
	help := &cli.BoolFlag{Name: "help", Usage: "Show this help."}
	if !slices.ContainsFunc(command.Flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), "h") }) {
		help.Aliases = []string{"h"}
	}
	return append(slices.Clone(command.Flags), help)
}

// flagDoc is what help, the manual page and completion say of a flag. A flag's Usage is whole
// sentences, after the name of its value in backquotes if it takes one.
type flagDoc struct {
	// spellings has the short form first.
	spellings []string
	// placeholder is empty for a switch.
	placeholder               string
	usage, byDefault, heading string
}

func (d flagDoc) form() string {
	return strings.TrimSpace(strings.Join(d.spellings, ", ") + " " + d.placeholder)
}

func (d flagDoc) text() string {
	if d.byDefault == "" {
		return d.usage
	}
	return d.usage + " The default is " + d.byDefault + "."
}

func flagDocs(command *cli.Command) []flagDoc {
	var docs, underHeadings []flagDoc
	for _, flag := range flagsWithHelp(command) {
		if visible, ok := flag.(cli.VisibleFlag); ok && !visible.IsVisible() {
			continue
		}
		documented := flag.(cli.DocGenerationFlag)
		doc := flagDoc{usage: documented.GetUsage(), heading: generalHeading}
		for _, name := range flag.Names() {
			doc.spellings = append(doc.spellings, getopt.Spell(name))
		}
		slices.SortStableFunc(doc.spellings, func(a, b string) int { return len(a) - len(b) })
		if documented.TakesValue() {
			doc.placeholder, doc.usage, _ = strings.Cut(strings.TrimPrefix(doc.usage, "`"), "` ")
			if text := strings.Trim(documented.GetDefaultText(), `"`); text != "0" {
				doc.byDefault = text
			}
		}
		if grouped, ok := flag.(cli.CategorizableFlag); ok && grouped.GetCategory() != "" {
			doc.heading = grouped.GetCategory()
			underHeadings = append(underHeadings, doc)
		} else {
			docs = append(docs, doc)
		}
	}
	return append(docs, underHeadings...)
}

func synopsis(command *cli.Command) string {
	if len(command.Flags) == 0 {
		return strings.TrimSpace("wavelign " + command.Name + " " + command.ArgsUsage)
	}
	return "wavelign " + command.Name + " [flags] " + command.ArgsUsage
}

func programHelp(app *cli.App) string {
	var help strings.Builder
	fmt.Fprintf(&help, "Program: wavelign (%s)\nVersion: %s\n", app.Usage, programVersion())
	if calledAsBWA() {
		// Pipelines take all that stands between Version and Contact for the version.
		help.WriteString("Contact: not the authors of bwa, as this is a link to wavelign\n")
	}
	help.WriteString("\nUsage: wavelign COMMAND [flags] ARGUMENTS\n\nCommands:\n")
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&help, "  %-12s%s\n", command.Name, command.Usage)
	}
	fmt.Fprintf(&help, "\nExample:\n  %s\n\n", strings.ReplaceAll(firstExample, "\n", "\n  "))
	help.WriteString("wavelign COMMAND --help describes a command; wavelign --version prints the version.\n")
	return help.String()
}

func commandHelp(command *cli.Command) string {
	var help strings.Builder
	fmt.Fprintf(&help, "Usage: %s\n\n%s\n", synopsis(command), strings.TrimSpace(command.Description))
	heading := ""
	for _, doc := range flagDocs(command) {
		if doc.heading != heading {
			heading = doc.heading
			fmt.Fprintf(&help, "\n%s:\n", heading)
		}
		line := fmt.Sprintf("  %-*s", flagHelpColumns-3, doc.form())
		for i, word := range strings.Fields(doc.text()) {
			if len(line)+len(word) >= helpColumns || i == 0 && len(line) >= flagHelpColumns {
				help.WriteString(line + "\n")
				line = strings.Repeat(" ", flagHelpColumns-1)
			}
			line += " " + word
		}
		help.WriteString(line + "\n")
	}
	return help.String()
}
