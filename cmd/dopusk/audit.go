package main

import (
	"cmp"
	"context"
	"fmt"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

type auditCommand struct {
	Show   auditShowCommand   `cmd:"" help:"Print the records, one JSON object a line."`
	Verify auditVerifyCommand `cmd:"" help:"Prove that no record was edited, removed or reordered, and print each chain's head hash."`
}

var (
	auditShowOp = control.Define("audit show", func(ctx context.Context, a *archive.Archive, f archive.AuditFilter, s control.Streams) (struct{}, error) {
		return struct{}{}, a.ShowAudit(ctx, s.Out, f)
	})
	auditVerifyOp = control.Define("audit verify", func(ctx context.Context, a *archive.Archive, anchors archive.AuditAnchors, _ control.Streams) (v auditVerdict, err error) {
		if v.Chains, err = a.VerifyAuditChains(ctx, anchors); len(v.Chains) == 1 {
			v = auditVerdict{AuditHead: v.Chains[0].Head}
		}
		return v, err
	})
)

// An auditVerdict has the head of one chain, or else the chains.
type auditVerdict struct {
	archive.AuditHead
	Chains []archive.AuditChain `json:"chains,omitempty"`
}

// The filters do not read the environment, where a stray variable would hide records.
type auditShowCommand struct {
	User     string `env:"-" placeholder:"ID" help:"What this user asked, or what was asked on their behalf."`
	App      string `env:"-" placeholder:"NAME" help:"What this application asked."`
	Document string `env:"-" placeholder:"DESIGNATION" help:"What asked about, listed or wrote this document."`
	Event    string `env:"-" placeholder:"NAME" help:"Only this event, such as decide, copy or revision."`
	Since    period `env:"-" aliases:"from" placeholder:"TIME" help:"From this day (2026-06-01), this time (2026-06-01T09:00:00+03:00), or so long ago (2h)."`
	Until    period `env:"-" placeholder:"TIME" help:"Up to this time, or to the end of this day."`
}

func (c auditShowCommand) Run(ctx context.Context, s site) error {
	if err := s.checkState(); err != nil {
		return err
	}
	_, err := do(ctx, s, auditShowOp, archive.AuditFilter{User: c.User, App: c.App, Document: c.Document, Event: c.Event, From: c.Since.start, To: c.Until.end}, nil)
	return err
}

type auditVerifyCommand struct {
	Head  string `placeholder:"HASH" help:"A head that an earlier run printed, which must still be in the log. Put commas between several."`
	After string `placeholder:"HASH" help:"If records were moved away or lost, the hash of their last. Put commas between several."`
}

func (c auditVerifyCommand) Run(ctx context.Context, s site) error {
	if err := s.checkState(); err != nil {
		return err
	}
	head, err := do(ctx, s, auditVerifyOp, archive.AuditAnchors(c), nil)
	switch {
	case err != nil:
	case len(head.Chains) > 0:
		for _, chain := range head.Chains {
			if _, err := fmt.Printf("ok: %s: up to record %d; head %s\n", cmp.Or(chain.Chain, "this folder"), chain.Seq, chain.Hash); err != nil {
				return err
			}
		}
	case head.Seq == 0:
		_, err = fmt.Println("ok: no records")
	default:
		_, err = fmt.Printf("ok: up to record %d; head %s\n", head.Seq, head.Hash)
	}
	return err
}
