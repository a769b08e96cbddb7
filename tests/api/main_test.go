package api

import (
	"testing"

	"dopusk/tests/internal/site"
)

func TestMain(m *testing.M) { site.Main(m) }
