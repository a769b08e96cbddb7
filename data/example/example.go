// Package example holds ready-made input: the rules and cards of an invented
// enterprise for the demo, and the rules folder that a new site starts from.
package example

import (
	"embed"
	"io/fs"
)

//go:embed rules starter ci
var folders embed.FS

// Rules returns the rules folder of the invented enterprise whose archive is [Cards].
func Rules() fs.FS { return folder("rules") }

// Starter returns a small commented rules folder for an admin to make their own.
func Starter() fs.FS { return folder("starter") }

func folder(name string) fs.FS {
	sub, err := fs.Sub(folders, name)
	if err != nil {
		panic(err) // Only a malformed name fails, and the names are constants.
	}
	return sub
}
