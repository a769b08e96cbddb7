package storetest

import (
	"reflect"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/server/internal/stores"
)

func tableOf[V any](in func(*stores.State) stores.Table[V], value func(string) V) func(*fixture) {
	return func(f *fixture) {
		const digest = "\x00\xff not text"
		f.must(in(f.State).PutAll(map[string]V{"a": value("1"), "b": value("2")}))
		f.must(in(f.State).Put(digest, value("3")))
		before := in(f.State).All()
		f.must(in(f.State).Put("a", value("4")))
		equal(f, value("1"), before["a"])

		var winners atomic.Int64
		var racers errgroup.Group
		for range 8 {
			racers.Go(func() error {
				done, err := in(f.State).PutIf("c", value("5"), func(_ V, found bool) bool { return !found })
				if done {
					winners.Add(1)
				}
				return err
			})
		}
		f.must(racers.Wait())
		equal(f, 1, winners.Load())

		dropped, err := in(f.State).Drop(func(v V) bool { return reflect.DeepEqual(v, value("2")) })
		f.must(err)
		equal(f, []V{value("2")}, dropped)
		f.must(in(f.State).Rewrite(func(v V) (V, bool) { return value("6"), reflect.DeepEqual(v, value("4")) }))
		for range 2 {
			equal(f, map[string]V{"a": value("6"), "c": value("5"), digest: value("3")}, in(f.State).All())
			equal(f, 3, len(in(f.State).Values()))
			got, found := in(f.State).Get(digest)
			_, foundDropped := in(f.State).Get("b")
			equal(f, value("3"), got)
			equal(f, true, found && !foundDropped)
			f.reopen()
		}
	}
}

func rulesHaveAnOrder(f *fixture) {
	source := func(text string) *bundles.Source {
		return &bundles.Source{Files: []access.File{{Name: "rules.yaml", Data: []byte(text)}}}
	}
	kept, epoch, err := f.Rules.Get()
	f.must(err)
	equal(f, true, kept == nil && epoch == 0)
	f.must(f.Rules.Put(source("first"), 0))
	f.must(f.Rules.Put(source("second"), 1))
	f.fails(f.Rules.Put(source("late"), 1), stores.ErrOvertaken)
	f.reopen()
	kept, epoch, err = f.Rules.Get()
	f.must(err)
	equal(f, source("second").ID(), kept.ID())
	alone, err := f.Rules.Epoch()
	f.must(err)
	equal(f, []stores.Epoch{2, 2}, []stores.Epoch{epoch, alone})
}
