package reload

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
)

// FirstRules admits the newest rules, once.
func (f *Feed) FirstRules(ctx context.Context) (*core.Rules, error) {
	if f.first != nil {
		return f.rulesAtStart(ctx, f.first)
	}
	source, err := f.Origin.Read(ctx)
	if err != nil {
		return nil, err
	}
	revision, err := f.admit(ctx, source)
	if err != nil {
		return nil, err
	}
	f.first = revision
	return f.rulesAtStart(ctx, revision)
}

func (f *Feed) rulesAtStart(ctx context.Context, revision *bundles.Revision) (*core.Rules, error) {
	rules, err := f.RulesInForce(ctx, revision)
	if err == nil {
		rules.Epoch, err = f.Rules.Epoch()
	}
	return rules, err
}

// FirstView loads the newest rules. A server falls back on those that last served.
func (f *Feed) FirstView(ctx context.Context) (*core.View, error) {
	defer func() { f.first = nil }()
	stored := sync.OnceValues(f.Catalog.Read)
	f.Go(func(context.Context) { _, _ = stored() }) // while the rules load; viewOf reports any error
	if f.Peers != nil {
		return f.firstSharedView(ctx, stored)
	}
	v, err := f.loadNewest(ctx, stored)
	if err == nil || !f.Serving || ctx.Err() != nil {
		return v, err
	}
	kept, _, fault := f.Rules.Get()
	if kept == nil || f.Origin.Ref != "" && kept.Commit == "" {
		return nil, errors.Join(err, fault)
	}
	switch v, fault = f.loadKept(ctx, kept, stored); {
	case fault != nil && fault.Error() == err.Error():
		return nil, err
	case fault != nil:
		return nil, fmt.Errorf("%w\nthe rules that last served cannot be used either:\n%w", err, fault)
	}
	f.setRefusal(err, v.ID)
	return v, f.RecordEvent("revision", core.Caller{}, v)
}

type storedCards func() (catalog.Unclassified, error)

func (f *Feed) loadNewest(ctx context.Context, stored storedCards) (*core.View, error) {
	rules, err := f.FirstRules(ctx)
	if err != nil {
		return nil, err
	}
	v, err := viewOf(rules, stored)
	if err == nil && f.Serving {
		earlier := f.lastServed(ctx, rules.Written)
		f.keep(rules, rules.Epoch)
		f.proveRest(rules.Written, nil)
		err = f.recordRevision(v, earlier)
	}
	return v, err
}

func (f *Feed) loadKept(ctx context.Context, kept *bundles.Source, stored storedCards) (*core.View, error) {
	revision, err := kept.Compile(ctx) // its tests have passed, and only the calendar could fail them now
	if err != nil {
		return nil, err
	}
	rules, err := f.rulesAtStart(ctx, revision)
	if err != nil {
		return nil, err
	}
	return viewOf(rules, stored)
}

func viewOf(rules *core.Rules, stored storedCards) (*core.View, error) {
	unclassified, err := stored()
	if err != nil {
		return nil, err
	}
	cards, err := unclassified.Under(rules.Model)
	if err != nil {
		return nil, err
	}
	return &core.View{Rules: rules, Cards: cards}, nil
}
