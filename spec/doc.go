// Package spec holds the specification, which starts at README.md, and tests its pages.
package spec
