package main

import (
	"fmt"
	"os"
	"strings"
)

// A passwordFile is a flag that names a file, and holds the password that the file has.
type passwordFile string

func (p *passwordFile) UnmarshalText(path []byte) error {
	password, err := readPassword(string(path))
	*p = passwordFile(password)
	return err
}

// readPassword gives none for no path. It leaves out what an editor adds.
func readPassword(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	text, err := os.ReadFile(path)
	password := strings.TrimRight(strings.TrimPrefix(string(text), "\ufeff"), "\r\n")
	if err == nil && password == "" {
		err = fmt.Errorf("%s is empty", path)
	}
	return password, err
}
