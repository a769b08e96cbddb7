package main

import (
	"os"

	"dopusk/data/access"
)

type schemaCommand struct{}

func (schemaCommand) Run() error {
	schema, err := access.Schema()
	if err == nil {
		_, err = os.Stdout.Write(schema)
	}
	return err
}
