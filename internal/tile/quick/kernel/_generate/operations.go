package main

import "strconv"

func arithmetic(name string, operands ...*vector) *vector {
	return compute(func(d int, in []int) { cpu.arithmetic(name, d, in...) }, operands...)
}

func add(a, b *vector) *vector      { return arithmetic("add", a, b) }
func sub(a, b *vector) *vector      { return arithmetic("sub", a, b) }
func mul(a, b *vector) *vector      { return arithmetic("mul", a, b) }
func least(a, b *vector) *vector    { return arithmetic("min", a, b) }
func greatest(a, b *vector) *vector { return arithmetic("max", a, b) }
func and(a, b *vector) *vector      { return arithmetic("and", a, b) }
func or(a, b *vector) *vector       { return arithmetic("or", a, b) }
func xor(a, b *vector) *vector      { return arithmetic("xor", a, b) }
func toFloat(a *vector) *vector     { return arithmetic("float", a) }

func clamp(v, low, high *vector) *vector { return least(greatest(v, low), high) }

func left(a *vector, bits int) *vector {
	return compute(func(d int, in []int) { cpu.shift("left", d, in[0], bits) }, a)
}

// right keeps the sign.
func right(a *vector, bits int) *vector {
	return compute(func(d int, in []int) { cpu.shift("right", d, in[0], bits) }, a)
}

func constant(n int) *vector { return invariant(strconv.Itoa(n), func(d int) { cpu.constant(d, n) }) }

func setting(name string) *vector {
	return invariant(name, func(d int) { cpu.broadcast(d, field(name)) })
}

func active() *vector { return compute(func(d int, _ []int) { cpu.active(d) }) }

func choose(condition, yes, no *vector) *vector {
	return compute(func(d int, in []int) { cpu.choose(d, in[0], in[1], in[2]) }, condition, yes, no)
}

func load(array string, size, offset int) *vector {
	return compute(func(d int, _ []int) { cpu.load(d, array, size, offset) })
}

func store(v *vector, array string, size int) {
	compute(func(_ int, in []int) { cpu.store(in[0], array, size) }, v)
}

func loadStates() *vector {
	return compute(func(d int, _ []int) { cpu.load(d, cpu.stateBase(), 4, 0) })
}

func storeStates(v *vector) {
	compute(func(_ int, in []int) { cpu.store(in[0], cpu.stateBase(), 4) }, v)
}

func gather(array string, indices *vector) *vector {
	return compute(func(d int, in []int) { cpu.gather(d, array, in[0]) }, indices)
}

// refill shifts the next word into each state where the condition holds.
func refill(condition, states *vector, words string) *vector {
	return compute(func(d int, in []int) { cpu.refill(d, in[0], in[1], words) }, condition, states)
}

// spill writes the low words of those states, in order, before the words so far.
func spill(condition, states *vector, words string) {
	compute(func(_ int, in []int) { cpu.spill(in[0], in[1], words) }, condition, states)
}

// mark appends a Mark, unless the condition holds in no lane.
func mark(condition *vector, marks string) {
	compute(func(_ int, in []int) { cpu.mark(in[0], marks) }, condition)
}
