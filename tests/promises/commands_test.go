package promises

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
)

var (
	flagHelp      = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[a-z][a-z-]*)(=\S+)?(.*(?:\n {8,}.*)*)`)
	variableName  = regexp.MustCompile(`DOPUSK_[A-Z_]+`)
	usageArgument = regexp.MustCompile(`(\[?)<[a-z-]+>( \.\.\.)?`)
	requiredFlag  = regexp.MustCompile(` --[a-z-]+`)
)

// commandFacts asks the built program, by its help and its completion.
func commandFacts(t *testing.T, _ release) facts {
	f, dir := facts{}, t.TempDir()
	suggested := func(line string) (words []string) {
		for suggestion := range strings.Lines(program.Run(t, dir, "__complete", line+" ")) {
			word, _, _ := strings.Cut(suggestion, "\t")
			words = append(words, word)
		}
		return words
	}
	var visit func(command string)
	visit = func(command string) {
		help := program.Run(t, dir, append(strings.Fields(command)[1:], "--help")...)
		usage, _, _ := strings.Cut(help, "\n\n")
		if strings.Contains(usage, "<command>") {
			for _, child := range suggested(command) {
				visit(command + " " + child)
			}
			return
		}
		f.addUsage(command, usage)
		for _, word := range suggested(command) {
			f.add(command, word)
		}
		for _, found := range flagHelp.FindAllStringSubmatch(help, -1) {
			short, flag, value, text := found[1], command+" "+found[2], found[3], found[4]
			switch {
			case value == "":
				f.add(flag, "is a switch")
			case strings.HasSuffix(value, "..."):
				f.add(flag, "takes a list")
				f.imply(flag, "takes a value")
			default:
				f.add(flag, "takes a value")
			}
			if short != "" {
				f.add(flag, "is also", short)
			}
			for _, variable := range variableName.FindAllString(text, -1) {
				f.add(flag, "reads", variable)
			}
			if value != "" && found[2] != "--rules" && found[2] != "--ref" && found[2] != "--state" { // every command has these, and they are free text
				for _, word := range suggested(flag) {
					f.add(flag, "accepts", word)
				}
			}
		}
	}
	visit("dopusk")
	return f
}

// addUsage says how many arguments a command takes, and which flags it cannot do without.
func (f facts) addUsage(command, usage string) {
	f.add(command, "requires the flags ["+strings.TrimSpace(strings.Join(requiredFlag.FindAllString(usage, -1), ""))+"]")
	arguments := usageArgument.FindAllStringSubmatch(usage, -1)
	for i, argument := range arguments {
		if argument[1] != "" {
			f.add(command, "takes arguments:", strconv.Itoa(i))
		}
		if argument[2] != "" {
			f.add(command, "takes arguments: any number more")
		}
	}
	f.add(command, "takes arguments:", strconv.Itoa(len(arguments)))
}
