package main

import (
	"context"
	"fmt"
	"time"
)

type checkCommand struct{}

func (checkCommand) Run(ctx context.Context, s site) error {
	source, err := s.source(ctx)
	if err != nil {
		return err
	}
	revision, undated, err := source.Admit(ctx, time.Now())
	if undated != nil {
		return undated
	}
	if err != nil {
		return err
	}
	m := revision.Model
	_, err = fmt.Printf("ok: %s, %s, %s; %s passed; revision %s\n",
		count(len(m.Users), "user"), count(len(m.Products), "product"), count(len(m.Rules), "rule"), count(len(m.Tests), "test"), revision.ID)
	return err
}

func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}
