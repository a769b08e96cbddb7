//go:build !linux

package wholefile

import "os"

func createNameless(string) (file *os.File, name func(path string) error) { return nil, nil }
