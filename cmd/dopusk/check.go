package main

import (
	"context"
	"fmt"

	"dopusk/bundles"
)

type checkCommand struct{}

func (checkCommand) Run(ctx context.Context, s site) error {
	revision, err := bundles.Load(ctx, s.Rules)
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
