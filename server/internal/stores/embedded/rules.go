package embedded

import (
	"sync"

	bolt "go.etcd.io/bbolt"

	"dopusk/bundles"
	"dopusk/data/store"
	"dopusk/server/internal/stores"
)

type rules struct {
	mu   sync.Mutex // keeps the rules and their epoch together
	kept bundles.Kept
}

func openRules(f Folder) (stores.Rules, error) {
	kept, err := bundles.OpenKept(string(f))
	if err != nil {
		return nil, err
	}
	return &rules{kept: kept}, nil
}

func (r *rules) Close() error { return r.kept.Close() }

func (r *rules) Epoch() (epoch stores.Epoch, err error) {
	err = r.kept.View(func(tx *bolt.Tx) error {
		epoch = stores.Epoch(store.Meta(tx).Sequence())
		return nil
	})
	return epoch, err
}

func (r *rules) Get() (*bundles.Source, stores.Epoch, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	epoch, err := r.Epoch()
	if err != nil {
		return nil, 0, err
	}
	source, err := r.kept.Get()
	return source, epoch, err
}

func (r *rules) Put(source *bundles.Source, after stores.Epoch) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if last, err := r.Epoch(); err != nil {
		return err
	} else if last != after {
		return stores.ErrOvertaken
	}
	return r.kept.Put(source)
}
