package main

import (
	"embed"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// The scripts know no command. Each hands the line to `dopusk __complete`, so none goes stale.
//
//go:embed completion
var completionScripts embed.FS

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish,powershell" help:"bash, zsh, fish or powershell."`
}

func (completionCommand) Help() string {
	return `Put the line for your shell in its start-up file:

	source <(dopusk completion bash)
	source <(dopusk completion zsh)
	dopusk completion fish | source
	dopusk completion powershell | Out-String | Invoke-Expression`
}

func (c completionCommand) Run() error {
	script, err := completionScripts.ReadFile("completion/" + c.Shell)
	if err == nil {
		_, err = os.Stdout.Write(script)
	}
	return err
}

// A suggestion is a whole word that may stand at the cursor.
type suggestion struct{ word, help string }

// printSuggestions prints nothing where a path or free text belongs, and the shell then offers files.
func printSuggestions(root *kong.Node, lineToCursor string) {
	words := shellWord.FindAllString(lineToCursor+"\x00", -1) // the mark makes a word of a cursor that follows a space
	if len(words) < 2 {
		return
	}
	typed := strings.TrimSuffix(words[len(words)-1], "\x00")
	for _, s := range suggest(root, words[1:len(words)-1], typed) {
		if strings.HasPrefix(s.word, typed) {
			fmt.Printf("%s\t%s\n", s.word, strings.TrimSuffix(s.help, "."))
		}
	}
}

// shellWord takes a quote that is still open to the end of the line.
var shellWord = regexp.MustCompile(`(?:\\.|'[^']*'?|"[^"]*"?|\S)+`)

func suggest(node *kong.Node, before []string, typed string) (all []suggestion) {
	arguments := 0
	for i := 0; i < len(before); i++ {
		flag := flagNamed(node, before[i])
		child := slices.IndexFunc(node.Children, func(n *kong.Node) bool { return n.Name == before[i] })
		switch {
		case flag != nil && !flag.IsBool():
			if i++; i == len(before) {
				return choices("", flag.Value)
			}
		case child >= 0:
			node = node.Children[child]
		case before[i] == "-" || !strings.HasPrefix(before[i], "-"):
			arguments++
		}
	}
	name, _, hasValue := strings.Cut(typed, "=")
	switch flag := flagNamed(node, name); {
	case flag != nil && hasValue:
		return choices(name+"=", flag.Value)
	case strings.HasPrefix(typed, "-"):
		for _, flag := range slices.Concat(node.AllFlags(true)...) {
			all = append(all, suggestion{"--" + flag.Name, flag.Help})
		}
	case arguments < len(node.Positional):
		return choices("", node.Positional[arguments])
	case arguments == 0:
		for _, child := range node.Children {
			all = append(all, suggestion{child.Name, child.Help})
		}
	}
	return all
}

func flagNamed(node *kong.Node, word string) *kong.Flag {
	for _, flag := range slices.Concat(node.AllFlags(false)...) {
		if word == "--"+flag.Name || word == "-"+string(flag.Short) {
			return flag
		}
	}
	return nil
}

// choices are a value's enum, or else the parts of a placeholder such as text|json.
func choices(prefix string, value *kong.Value) (all []suggestion) {
	var words []string
	if value.Enum != "" {
		words = value.EnumSlice()
	} else if strings.Contains(value.Tag.PlaceHolder, "|") {
		words = strings.Split(value.Tag.PlaceHolder, "|")
	}
	for _, word := range words {
		all = append(all, suggestion{word: prefix + word})
	}
	return all
}
