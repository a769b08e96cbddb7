package main

import (
	"fmt"
	"os"
	"strings"
)

// A passwordFile is a flag that names a file, and holds the password that the file has.
type passwordFile string

func (p *passwordFile) UnmarshalText(path []byte) error {
	text, err := os.ReadFile(string(path))
	if err != nil {
		return err
	}
	if *p = passwordFile(strings.TrimRight(string(text), "\r\n")); *p == "" {
		return fmt.Errorf("%s is empty", path)
	}
	return nil
}
