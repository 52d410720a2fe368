package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a completion script for a shell",
		ArgsUsage: "bash|zsh|fish",
		Description: `Prints a script that makes the shell complete commands, flags and their values.

Example:
  source <(wavelign completion bash)`,
		Action: func(c *cli.Context) error {
			if err := wantArgs(c, 1, 1); err != nil {
				return err
			}
			scripts := map[string]func([]*cli.Command) string{"bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}
			script, known := scripts[c.Args().First()]
			if !known {
				return usageErrorf("no completion for %q: expected bash, zsh or fish", c.Args().First())
			}
			return printText(script(c.App.VisibleCommands()))
		},
	}
}

// choices returns the words of a placeholder such as sam|bam|paf, or "" for any other.
func choices(placeholder string) string {
	if !strings.Contains(placeholder, "|") || placeholder != strings.ToLower(placeholder) {
		return ""
	}
	return strings.ReplaceAll(placeholder, "|", " ")
}

func bashCompletion(commands []*cli.Command) string {
	var names []string
	var cases strings.Builder
	for _, command := range commands {
		names = append(names, command.Name)
		var spellings []string
		for _, doc := range flagDocs(command) {
			spellings = append(spellings, doc.spellings...)
			if words := choices(doc.placeholder); words != "" {
				fmt.Fprintf(&cases, "    %s,%s,*) words='%s' ;;\n", command.Name, strings.Join(doc.spellings, ",*|"+command.Name+","), words)
			}
		}
		fmt.Fprintf(&cases, "    %s,*,-*) words='%s' ;;\n", command.Name, strings.Join(spellings, " "))
		if words := choices(command.ArgsUsage); words != "" {
			fmt.Fprintf(&cases, "    %s,*) words='%s' ;;\n", command.Name, words)
		}
	}
	return `_wavelign() {
  local word=${COMP_WORDS[COMP_CWORD]} words=
  if ((COMP_CWORD == 1)); then
    words='` + strings.Join(names, " ") + ` --help --version'
  else
    case ${COMP_WORDS[1]},${COMP_WORDS[COMP_CWORD-1]},$word in
` + cases.String() + `    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _wavelign wavelign
`
}

func zshCompletion(commands []*cli.Command) string {
	escape := strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`, "'", `'\''`).Replace
	action := func(placeholder string) string {
		if words := choices(placeholder); words != "" {
			return "(" + words + ")"
		}
		return "_files"
	}
	var names, cases strings.Builder
	for _, command := range commands {
		fmt.Fprintf(&names, "      '%s:%s'\n", command.Name, escape(command.Usage))
		fmt.Fprintf(&cases, "    %s) _arguments -s \\\n", command.Name)
		for _, doc := range flagDocs(command) {
			value := ""
			if doc.placeholder != "" {
				value = ":" + escape(doc.placeholder) + ":" + action(doc.placeholder)
			}
			for _, spelling := range doc.spellings {
				fmt.Fprintf(&cases, "      '%s[%s]%s' \\\n", spelling, escape(doc.usage), value)
			}
		}
		fmt.Fprintf(&cases, "      '*:argument:%s' ;;\n", action(command.ArgsUsage))
	}
	return `#compdef wavelign
_wavelign() {
  if ((CURRENT == 2)); then
    local -a names=(
` + names.String() + `    )
    _describe command names
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
` + cases.String() + `  esac
}
if [[ $funcstack[1] == _wavelign ]]; then _wavelign "$@"; else compdef _wavelign wavelign; fi
`
}

func fishCompletion(commands []*cli.Command) string {
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace
	var script strings.Builder
	for _, command := range commands {
		fmt.Fprintf(&script, "complete -c wavelign -n __fish_use_subcommand -f -a %s -d '%s'\n", command.Name, escape(command.Usage))
		prefix := "complete -c wavelign -n '__fish_seen_subcommand_from " + command.Name + "'"
		if words := choices(command.ArgsUsage); words != "" {
			fmt.Fprintf(&script, "%s -f -a '%s'\n", prefix, words)
		}
		for _, doc := range flagDocs(command) {
			script.WriteString(prefix)
			for _, spelling := range doc.spellings {
				if name, long := strings.CutPrefix(spelling, "--"); long {
					script.WriteString(" -l " + name)
				} else {
					script.WriteString(" -s " + spelling[1:])
				}
			}
			if words := choices(doc.placeholder); words != "" {
				script.WriteString(" -x -a '" + words + "'")
			} else if doc.placeholder != "" {
				script.WriteString(" -r")
			}
			fmt.Fprintf(&script, " -d '%s'\n", escape(doc.usage))
		}
	}
	return script.String()
}
