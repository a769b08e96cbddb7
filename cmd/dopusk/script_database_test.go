package main

import (
	"context"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/rogpeppe/go-internal/testscript"

	"dopusk/internal/testing/postgres"
)

type testKey struct{}

func makeDatabases(ts *testscript.TestScript, names []string) {
	t := ts.Value(testKey{}).(testing.TB)
	server := postgres.Start(t)
	for _, name := range names {
		ts.Setenv(name, server.NewURL(t))
	}
}

func countSchemas(ts *testscript.TestScript, args []string) {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, args[1])
	ts.Check(err)
	defer conn.Close(ctx)
	var got string
	ts.Check(conn.QueryRow(ctx, `SELECT count(*)::text FROM pg_namespace WHERE nspname = 'dopusk'`).Scan(&got))
	if got != args[0] {
		ts.Fatalf("there are %s, want %s", got, args[0])
	}
}
