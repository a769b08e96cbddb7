package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"dopusk/server/internal/stores/cluster/pg"
)

// A table reads from its copy. A write works on the copy too, and starts again if another process's came between.
type table[V any] struct {
	*replica
	part string

	writing sync.Mutex   // so that this process's writes do not overtake each other
	mu      sync.RWMutex // guards rows
	rows    map[string]V
}

func newTable[V any](r *replica, part string) *table[V] {
	t := &table[V]{replica: r, part: part}
	r.tables[part] = t
	return t
}

func (t *table[V]) Close() error { return nil }

func (t *table[V]) take(keys, values [][]byte, isWhole bool) (apply func(), err error) {
	rows := make(map[string]V, len(keys))
	for i, key := range keys {
		var value V
		if len(values[i]) == 0 {
			continue
		} else if err := json.Unmarshal(values[i], &value); err != nil {
			return nil, fmt.Errorf("one of the %s in dopusk.items is damaged: %w", t.part, err)
		}
		rows[string(key)] = value
	}
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		if isWhole {
			t.rows = rows
			return
		}
		for _, key := range keys {
			delete(t.rows, string(key))
		}
		maps.Copy(t.rows, rows)
	}, nil
}

func (t *table[V]) Get(key string) (value V, found bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	value, found = t.rows[key]
	return value, found
}

func (t *table[V]) Values() []V {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return slices.Collect(maps.Values(t.rows))
}

func (t *table[V]) All() map[string]V {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return maps.Clone(t.rows)
}

const itemEffects = `, given AS (
	SELECT key, value FROM made, unnest($7, $8) AS given (key, value)
), dropped AS (
	DELETE FROM dopusk.items WHERE part = $1 AND key IN (SELECT key FROM given WHERE value = '')
), put AS (
	INSERT INTO dopusk.items SELECT $1, key, value FROM given WHERE value <> '' ON CONFLICT (part, key) DO UPDATE SET value = excluded.value
)`

// write commits what plan returns, in which a nil value is a deletion. It may call plan again.
func (t *table[V]) write(plan func() map[string]*V) error {
	ctx, end := context.Background(), time.Now().Add(pg.Patience)
	t.writing.Lock()
	defer t.writing.Unlock()
	if time.Now().After(end) { // or a queue of writers would each wait out a dead database in turn
		return errBusy
	}
	if err := t.refresh(ctx); err != nil {
		return err
	}
	for time.Now().Before(end) {
		c := change{after: t.at.Load(), part: t.part, effects: itemEffects} // before the plan, whose rows are then no older
		for key, value := range plan() {
			text := []byte{}
			if value != nil {
				var err error
				if text, err = json.Marshal(value); err != nil {
					return err
				}
			}
			c.keys, c.vals = append(c.keys, []byte(key)), append(c.vals, text)
		}
		if c.keys == nil {
			return nil
		}
		if err := t.commit(ctx, c); !errors.Is(err, errOvertaken) {
			return err
		}
		if t.hasLostLock() {
			return errLockLost
		}
	}
	return errBusy
}

func (t *table[V]) Put(key string, value V) error { return t.PutAll(map[string]V{key: value}) }

func (t *table[V]) PutAll(rows map[string]V) error {
	planned := map[string]*V{}
	for key, value := range rows {
		planned[key] = &value
	}
	return t.write(func() map[string]*V { return planned })
}

func (t *table[V]) PutIf(key string, value V, may func(stored V, found bool) bool) (done bool, err error) {
	err = t.write(func() map[string]*V {
		if done = may(t.Get(key)); !done {
			return nil
		}
		return map[string]*V{key: &value}
	})
	return done && err == nil, err
}

func (t *table[V]) Rewrite(change func(V) (next V, changed bool)) error {
	return t.write(func() map[string]*V {
		planned := map[string]*V{}
		for key, value := range t.All() {
			if next, changed := change(value); changed {
				planned[key] = &next
			}
		}
		return planned
	})
}

func (t *table[V]) Drop(match func(V) bool) (dropped []V, err error) {
	err = t.write(func() map[string]*V {
		planned := map[string]*V{}
		dropped = nil
		for key, value := range t.All() {
			if match(value) {
				planned[key], dropped = nil, append(dropped, value)
			}
		}
		return planned
	})
	if err == nil && dropped == nil {
		err = t.awaitStandby()
	}
	if err != nil {
		return nil, err
	}
	return dropped, nil
}

// awaitStandby commits nothing but a mark in PostgreSQL's own log. A deletion that gave up waiting for a synchronous
// standby shows on the primary all the same, and a second try that finds nothing left must not pass for done.
func (r *replica) awaitStandby() error {
	return r.pool.Quickly(context.Background(), func(ctx context.Context) error {
		_, err := r.pool.Exec(ctx, `SELECT pg_logical_emit_message(true, 'dopusk', '')`)
		return err
	})
}
