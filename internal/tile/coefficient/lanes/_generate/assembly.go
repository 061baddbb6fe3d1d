package main

import (
	"bytes"
	"fmt"
)

// An assembly is the text of a .s file.
type assembly struct{ *bytes.Buffer }

func newAssembly() assembly {
	return assembly{bytes.NewBufferString(header + "//go:build !purego\n\n#include \"textflag.h\"\n")}
}

func (a assembly) op(format string, args ...any) { fmt.Fprintf(a, "\t"+format+"\n", args...) }
func (a assembly) label(name string)             { fmt.Fprintf(a, "%s:\n", name) }

func (a assembly) text(name string, frame int) {
	fmt.Fprintf(a, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", name, frame)
}

// argument addresses a parameter, or the pointer of a slice.
func (p *parameter) argument() string {
	if p.stride > 0 {
		return fmt.Sprintf("%s_base+%d(FP)", p.name, p.offset)
	}
	return fmt.Sprintf("%s+%d(FP)", p.name, p.offset)
}

func (p *parameter) length() string { return fmt.Sprintf("%s_len+%d(FP)", p.name, p.offset+8) }

// move picks the instruction that loads the argument.
func (p *parameter) move(number, pointer string) string {
	if p.text == "int32" {
		return number
	}
	return pointer
}
