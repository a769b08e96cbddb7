package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/alecthomas/kong"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"dopusk/classify"
)

type classifyCommand struct {
	Designations []string `arg:"" optional:"" name:"designation" help:"By default, the lines of stdin."`
	JSON         bool     `name:"json" help:"Print one JSON object a line."`
}

func (c classifyCommand) Run(ctx context.Context, s site, line *kong.Context) error {
	classifier := classify.New(nil, nil, nil)
	if _, err := os.Stat(s.Rules); err == nil || isGiven(line, "rules") || s.lacksRules {
		source, err := s.source(ctx)
		if err != nil {
			return err
		}
		model, err := source.Model()
		if err != nil {
			return err
		}
		classifier = model.Classifier
	}
	table, lines := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0), json.NewEncoder(os.Stdout)
	lines.SetEscapeHTML(false)
	err := c.each(ctx, func(typed string) (err error) {
		r := classifier.Read(typed)
		if c.JSON {
			return lines.Encode(r)
		}
		about := append([]string{classifier.Types[r.Type].Name}, r.Notes...)
		_, err = fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", r.Designation, r.System, r.Type, r.Section, r.Class, strings.Join(about, "; "))
		return err
	})
	if flushed := table.Flush(); err == nil {
		return flushed
	}
	return err
}

func (c classifyCommand) each(ctx context.Context, visit func(string) error) error {
	source, in := "argument", io.Reader(strings.NewReader(""))
	if len(c.Designations) == 0 {
		defer context.AfterFunc(ctx, func() { os.Exit(exitFailed) })() // a read of the terminal cannot be called off
		source, in = "line", transform.NewReader(os.Stdin, unicode.BOMOverride(encoding.Nop.NewDecoder()))
	}
	n := 0
	one := func(typed string) error {
		if n++; !utf8.ValidString(typed) || strings.ContainsRune(typed, 0) {
			return fmt.Errorf("%s %d is not UTF-8 text: convert it first, as with `iconv -f cp1251`", source, n)
		} else if strings.TrimSpace(typed) == "" {
			return nil
		}
		return visit(typed)
	}
	for _, typed := range c.Designations {
		if err := one(typed); err != nil {
			return err
		}
	}
	lines := bufio.NewScanner(in)
	for lines.Scan() {
		for typed := range strings.SplitSeq(lines.Text(), "\r") {
			if err := one(typed); err != nil {
				return err
			}
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("line %d cannot be read: %w", n+1, err)
	}
	return nil
}
