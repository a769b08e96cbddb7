// Package namespace runs a test again in Linux namespaces, where it is root and leaves nothing behind.
package namespace
