package main

import (
	"go/token"
	"log"
	"math/bits"
)

// A kernel is the straight-line code for one vector of lanes.
type kernel struct {
	name       string
	parameters []*parameter
	frame      int        // bytes of parameters
	over       *parameter // the slice that an outer loop ranges over, if any
	code       []*node
}

type parameter struct {
	name, text string
	number     int
	offset     int // in the frame
	stride     int // of a slice's elements
}

// A place is memory at an offset from a pointer parameter.
type place struct {
	base   *parameter
	offset int
}

// A node is a vector of int32, or a store.
type node struct {
	op       string // an operator, or the name of something that is none
	x, y     *node
	constant int32
	at       place
	register int
	lastUse  int
}

func constant(c int32) *node { return &node{op: "constant", constant: c} }

func (n *node) isConstant() bool { return n.op == "constant" }

func (k *kernel) emit(n *node) *node {
	k.code = append(k.code, n)
	return n
}

// vector makes sure that n is in a register.
func (k *kernel) vector(n *node) *node {
	if n.isConstant() {
		return k.emit(&node{op: "splat", constant: n.constant})
	}
	return n
}

// binary emits an operation, of whose operands only the second may stay a constant.
func (k *kernel) binary(op string, x, y *node) *node {
	if x.isConstant() && y.isConstant() {
		return constant(fold(op, x.constant, y.constant))
	}
	switch op {
	case "+", "*", "&", "|", "^", "min", "max":
		if x.isConstant() {
			x, y = y, x
		}
	}
	if c := y.constant; y.isConstant() {
		switch {
		case c == 0 && (op == "*" || op == "&"):
			return y
		case c == 0 && op != "min" && op != "max":
			return x
		case op == "*" && c == -1:
			return k.binary("-", constant(0), x)
		case op == "*" && c > 0 && c&(c-1) == 0:
			return k.binary("<<", x, constant(int32(bits.TrailingZeros32(uint32(c)))))
		}
	}
	return k.emit(&node{op: op, x: k.vector(x), y: y})
}

func fold(op string, x, y int32) int32 {
	switch op {
	case token.ADD.String():
		return x + y
	case token.SUB.String():
		return x - y
	case token.MUL.String():
		return x * y
	case token.REM.String():
		return x % y
	case token.SHL.String():
		return x << y
	}
	log.Fatalf("cannot fold %s", op)
	return 0
}

// allocate gives each node one of n registers, never that of an operand.
func (k *kernel) allocate(n int) {
	for i, v := range k.code {
		v.lastUse = i
		for _, operand := range []*node{v.x, v.y} {
			if operand != nil {
				operand.lastUse = i
			}
		}
	}
	holders := make([]*node, n)
next:
	for i, v := range k.code {
		for r, holder := range holders {
			if holder == nil || holder.lastUse < i {
				holders[r], v.register = v, r
				continue next
			}
		}
		log.Fatalf("%s needs over %d registers", k.name, n)
	}
}
