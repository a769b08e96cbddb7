package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/data/access"
	"dopusk/server/archive"
)

type inquiryArgs struct {
	Action   access.Action `arg:"" enum:"card,view,copy,register,edit,relabel,delete" help:"card, view, copy, register, edit, relabel or delete."`
	Document string        `arg:"" help:"The designation, in quotes if it has a space."`
	Label    string        `placeholder:"LABEL" help:"The label to suppose if the document is not registered."`
	Status   access.Status `placeholder:"STATUS" help:"The status to suppose if it is not registered: draft, active (the default) or annulled."`
	Product  []string      `placeholder:"ID" help:"Products to suppose, besides those whose items hold it."`
	Type     string        `placeholder:"ID" help:"The type to suppose (default: by the designation)."`
	Section  string        `placeholder:"ID" help:"The section to suppose (default: by the designation)."`
	Class    string        `placeholder:"ID" help:"The class to suppose (default: by the type)."`

	Under string `env:"-" placeholder:"RULES" help:"Leave the state alone, and go by this folder or git revision of --rules, even if its tests fail."`
	occasionFlags
}

func (i inquiryArgs) inquiry() archive.Inquiry {
	return archive.Inquiry{Occasion: archive.Occasion(i.occasionFlags), Action: i.Action, Document: i.Document, Label: i.Label, Status: i.Status, Given: i.given()}
}

func (i inquiryArgs) given() *archive.GivenCells {
	if i.Product == nil && i.Type+i.Section+i.Class == "" {
		return nil
	}
	return &archive.GivenCells{Products: i.Product, Type: i.Type, Section: i.Section, Class: i.Class}
}

// note keeps an answer about a supposed card from passing for one about a real card.
func (i inquiryArgs) note(s site, e archive.Examined) {
	const supposed = "it is taken as the rules alone classify it, with the label %s (--label gives another).\n"
	switch d := e.Document; {
	case d == nil:
		fmt.Fprintf(os.Stderr, "%s is not registered, so nobody has access to it. To see who would, give its label with --label.\n", i.Document)
	case i.Under != "":
	case !s.hasState():
		fmt.Fprintf(os.Stderr, "There is no state folder %q, so %s is not registered: "+supposed, s.State, d.Designation, d.Label)
	case !e.Registered:
		fmt.Fprintf(os.Stderr, "%s is not registered: "+supposed, d.Designation, d.Label)
	case i.Label != "" && i.Label != d.Label:
		fmt.Fprintf(os.Stderr, "%s is registered with the label %s, so --label is not used.\n", d.Designation, d.Label)
	}
	if e.Registered && i.Status != "" && i.Status != e.Document.Status {
		fmt.Fprintf(os.Stderr, "%s is registered with the status %s, so --status is not used.\n", e.Document.Designation, e.Document.Status)
	}
	if e.Registered && i.given() != nil {
		fmt.Fprintf(os.Stderr, "%s is registered, so --product, --type, --section and --class are not used. To suppose them, name the rules with --under.\n", e.Document.Designation)
	}
}

// defineExamination gives an operation that falls back on the rules alone, and so never makes a state folder.
func defineExamination[Args, Result any](name string, run func(*archive.Examiner, context.Context, Args) (Result, error)) func(ctx context.Context, s site, under string, args Args) (Result, error) {
	op := control.Define(name, func(ctx context.Context, a *archive.Archive, args Args, _ control.Streams) (result Result, err error) {
		examiner, err := a.OwnersExaminer(ctx)
		if err != nil {
			return result, err
		}
		return run(examiner, ctx, args)
	})
	return func(ctx context.Context, s site, under string, args Args) (result Result, err error) {
		if under == "" && s.hasState() {
			return do(ctx, s, op, args, nil)
		}
		examiner, err := s.rulesExaminer(ctx, under)
		if err != nil {
			return result, err
		}
		return run(examiner, ctx, args)
	}
}

func (s site) rulesExaminer(ctx context.Context, under string) (*archive.Examiner, error) {
	if under == "" {
		source, err := s.source(ctx)
		if err != nil {
			return nil, err
		}
		return archive.RulesExaminer(ctx, source, time.Now())
	}
	source, err := s.readSide(ctx, under)
	if err != nil {
		return nil, err
	}
	revision, err := source.Compile(ctx)
	if err != nil {
		return nil, err
	}
	return archive.RevisionExaminer(revision, time.Now()), nil
}

type explainCommand struct {
	User string `arg:"" help:"The login."`
	inquiryArgs
	JSON bool `name:"json" help:"Print the explanation as JSON."`
}

type explainJob struct {
	User    string
	Inquiry archive.Inquiry
}

var explainOp = defineExamination("explain", func(e *archive.Examiner, ctx context.Context, job explainJob) (archive.Explanation, error) {
	return e.Explain(ctx, job.User, job.Inquiry)
})

func (c explainCommand) Run(ctx context.Context, s site) error {
	job := explainJob{c.User, c.inquiry()}
	job.Inquiry.Suppose = true
	x, err := explainOp(ctx, s, c.Under, job)
	if err != nil {
		return err
	}
	c.note(s, x.Examined)
	noteContext(x.LacksContext)
	notePast(x.Past)
	if c.JSON {
		return printIndented(x)
	}
	_, err = fmt.Print(explanationText(c.User, x))
	return err
}

func printIndented[T any](value T) error {
	out := json.NewEncoder(os.Stdout)
	out.SetEscapeHTML(false)
	out.SetIndent("", "  ")
	return out.Encode(value)
}
