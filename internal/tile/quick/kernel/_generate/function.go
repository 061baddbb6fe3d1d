package main

import (
	"fmt"
	"log"
	"slices"
	"strings"
)

// A processor spells what the kernels are made of. General registers are given by
// name, and vector registers by number. A destination is never also a source. A
// condition is a vector that is negative in the lanes where it holds.
type processor interface {
	traits() traits
	move(from, to string)
	dot()
	// loop runs body for the index of each vector's first lane, up or down.
	loop(down bool, body func())
	// distance returns (end − start) >> shift in a scratch register.
	distance(start, end string, shift int) string
	advance(pointer, by string)
	end()

	arithmetic(name string, d int, operands ...int)
	shift(name string, d, a, bits int)
	constant(d, n int)
	broadcast(d int, field string)
	// active is the condition that a lane's index is below the count.
	active(d int)
	choose(d, condition, yes, no int)
	// load and store work at the loop's index, in an array of 2 or 4 bytes an element.
	load(d int, array string, size, offset int)
	store(a int, array string, size int)
	// stateBase returns an array that has the states of the lanes at the loop's index.
	stateBase() string
	gather(d int, array string, indices int)
	refill(d, condition, states int, words string)
	spill(condition, states int, words string)
	mark(condition int, marks string)
}

type traits struct {
	suffix  string
	general []string
	// vectors is how many vector registers there are, besides those kept for scratch.
	vectors int
}

// The function being written.
var (
	frame               map[string]string
	general             []string
	lanes, index, count string
	before, inside      []instruction
	invariants          map[string]*vector
)

// numbers is the file's constants.
var numbers []int

// number returns the address of a run of constants.
func number(run ...int) string {
	at := 0
	for ; at+len(run) <= len(numbers) && !slices.Equal(numbers[at:at+len(run)], run); at++ {
	}
	if at+len(run) > len(numbers) {
		at, numbers = len(numbers), append(numbers, run...)
	}
	return fmt.Sprintf("numbers<>+%d(SB)", 4*at)
}

// begin starts a function whose parameters are each written "name type".
func begin(name string, parameters []string, results ...string) {
	frame, general, invariants = map[string]string{}, cpu.traits().general, map[string]*vector{}
	before, inside = nil, nil
	size := 0
	for _, p := range append(slices.Clone(parameters), results...) {
		name, kind, _ := strings.Cut(p, " ")
		frame[name] = fmt.Sprintf("%s+%d(FP)", name, size)
		switch {
		case strings.HasPrefix(kind, "[]"):
			frame[name] = fmt.Sprintf("%s_base+%d(FP)", name, size)
			frame["len "+name] = fmt.Sprintf("%s_len+%d(FP)", name, size+8)
			size += 24
		case kind == "int32":
			size += 4
		default:
			size += 8
		}
	}
	name += cpu.traits().suffix
	signature := "(" + strings.Join(parameters, ", ") + ")"
	if len(results) > 0 {
		signature += " (" + strings.Join(results, ", ") + ")"
	}
	fmt.Fprintf(&stubs, "\n//go:noescape\nfunc %s%s\n", name, signature)
	fmt.Fprintf(&assembly, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", name, size)
	index = register()
}

func register() (r string) {
	r, general = general[0], general[1:]
	return r
}

func fetch(from string) string {
	r := register()
	cpu.move(from, r)
	return r
}

func parameter(name string) string { return fetch(frame[name]) }

func field(name string) string { return "Lanes_" + name + "(" + lanes + ")" }

// A vector is a value that is computed once.
type vector struct{ register int }

type instruction struct {
	result   *vector
	operands []*vector
	emit     func(d int, operands []int)
}

func compute(emit func(d int, operands []int), operands ...*vector) *vector {
	inside = append(inside, instruction{new(vector), operands, emit})
	return inside[len(inside)-1].result
}

// invariant computes a vector ahead of the loop, if there are registers to keep it in.
func invariant(key string, emit func(d int)) *vector {
	if cpu.traits().vectors < 16 {
		return compute(func(d int, _ []int) { emit(d) })
	}
	if invariants[key] == nil {
		invariants[key] = new(vector)
		before = append(before, instruction{invariants[key], nil, func(d int, _ []int) { emit(d) }})
	}
	return invariants[key]
}

// run gives the vectors registers, and writes the loop that computes them.
func run(down bool) {
	holders := make([]*vector, cpu.traits().vectors)
	emit := func(in instruction) {
		if in.result.register = slices.Index(holders, nil); in.result.register < 0 {
			log.Fatal("out of vector registers")
		}
		holders[in.result.register] = in.result
		var operands []int
		for _, v := range in.operands {
			operands = append(operands, v.register)
		}
		in.emit(in.result.register, operands)
	}
	for _, in := range before {
		emit(in)
	}
	cpu.loop(down, func() {
		for i, in := range inside {
			emit(in)
			for r := len(before); r < len(holders); r++ {
				if !slices.ContainsFunc(inside[i+1:], func(later instruction) bool { return slices.Contains(later.operands, holders[r]) }) {
					holders[r] = nil
				}
			}
		}
	})
}
