package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func TestCommandsPageMatchesTheCommands(t *testing.T) {
	text, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	page, root := string(text), newParser(new(commands)).Model.Node

	var named []string
	table, _, _ := strings.Cut(page, "\n## ")
	for _, cell := range regexp.MustCompile("(?m)^\\| `[^|]+").FindAllString(table, -1) {
		for _, command := range regexp.MustCompile("`([a-z]+(?: [a-z]+)*)").FindAllStringSubmatch(cell, -1) {
			named = append(named, command[1])
		}
	}
	var exist, settings []string
	for _, command := range root.Leaves(true) {
		exist = append(exist, command.Path())
		for _, flag := range slices.Concat(command.AllFlags(true)...) {
			settings = append(append(settings, "--"+flag.Name), flag.Envs...)
		}
	}
	slices.Sort(named)
	if slices.Sort(exist); !slices.Equal(named, exist) {
		t.Errorf("the table names\n%q\nand the commands are\n%q", named, exist)
	}
	for _, setting := range regexp.MustCompile(`--[a-z][a-z-]*|DOPUSK_[A-Z_]+`).FindAllString(page, -1) {
		if !slices.Contains(settings, setting) {
			t.Errorf("no command has %s", setting)
		}
	}
}

func TestHelpLeavesNothingUnsaid(t *testing.T) {
	err := kong.Visit(newParser(new(commands)).Model.Node, func(part kong.Visitable, next kong.Next) error {
		switch part := part.(type) {
		case *kong.Node:
			if !strings.HasSuffix(part.Help, ".") {
				t.Errorf("%s has no sentence of help", part.FullPath())
			}
		case *kong.Value:
			if !strings.HasSuffix(part.Help, ".") {
				t.Errorf("%s has no sentence of help", part.ShortSummary())
			}
		case *kong.Flag:
			if !part.IsBool() && part.PlaceHolder == "" {
				t.Errorf("--%s does not say what kind of value it takes", part.Name)
			}
		}
		return next(nil)
	})
	if err != nil {
		t.Fatal(err)
	}
}
