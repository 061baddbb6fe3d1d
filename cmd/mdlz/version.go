package main

import (
	_ "embed"
	"fmt"
	"strings"

	"github.com/mdlz/mdlz/format"
)

// version is also what the release script names its files by.
//
//go:embed VERSION
var version string

func release() string { return strings.TrimSpace(version) }

func versionLine() string { return fmt.Sprintf("mdlz %s (format %d)", release(), format.Version) }
