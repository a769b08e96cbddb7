version: "2"
run:
  build-tags: [bench]
linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable: [bodyclose, errorlint, gocritic, misspell, nilerr, nolintlint, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    misspell:
      locale: ""
  exclusions:
    rules:
      # A deferred call only cleans up. Whatever is written is closed, and checked, before that.
      - linters: [errcheck]
        source: "^\\s*defer "
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [dopusk]
