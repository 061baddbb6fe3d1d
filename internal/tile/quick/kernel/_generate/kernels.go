package main

import "math"

// These follow the kernel package, which cannot be imported while its assembly is stale.
const (
	weightBits, meanBits, scaleShift     = 12, 6, 8
	firstClass, classes, lastClass       = 20, 36, 83
	phaseBits                            = 2
	slotBits, fineSlots, coarseBits      = 12, 512, 3
	entryBits, escape, leastState, slots = 10, -128, 1 << 15, 1 << slotBits
)

func dot() {
	begin("dot", []string{"sums []int32", "cells []int16", "at int", "pairs []Pair", "bias int32"})
	count = parameter("len sums")
	cpu.dot()
	cpu.end()
}

func mean() *vector {
	sums := load(fetch(field("Means")), 4, 0)
	return clamp(right(sums, weightBits-meanBits), constant(0), left(setting("Top"), meanBits))
}

// forecast is Lanes.Forecast. wide is the condition that LowBits is not zero.
func forecast() (center, flip, context, wide *vector) {
	m := mean()
	center = right(add(m, constant(1<<(meanBits-1))), meanBits)
	offset := sub(m, left(center, meanBits))
	flip = right(offset, 31)
	phase := right(xor(offset, flip), meanBits-1-phaseBits)
	atTop := right(sub(sub(left(setting("Top"), meanBits), m), constant(1)), 31)
	atBottom := sub(m, constant(1))
	phase, flip = choose(or(atTop, atBottom), constant(1<<phaseBits), phase), or(flip, atTop)

	// A float's exponent and first two bits of fraction are the class.
	scale := greatest(right(load(fetch(field("Scales")), 4, 0), scaleShift), constant(1))
	class := add(right(toFloat(scale), 21), left(setting("ErrorShift"), 2))
	class = greatest(sub(class, constant(4*127+firstClass)), constant(0))
	class = least(class, constant(lastClass))
	wide = sub(constant(classes-1), class)
	class = least(class, or(and(class, constant(3)), constant(classes-4)))
	return center, flip, add(add(left(class, phaseBits), class), phase), wide
}

func slotsOf(interval *vector) (first, count *vector) {
	return and(interval, constant(slots-1)), and(right(interval, slotBits), constant(slots-1))
}

func markExtras(symbol, wide, live *vector, marks string) {
	mark(and(or(sub(symbol, constant(escape+1)), wide), live), marks)
}

func returnMarks(marks string) { cpu.move(cpu.distance(field("Marks"), marks, 2), frame["marks"]) }

func decode() {
	begin("decode", []string{"l *Lanes", "n int", "table *SlotTable", "words []byte"}, "used int", "marks int")
	lanes, count = parameter("l"), parameter("n")
	words, marks := parameter("words"), fetch(field("Marks"))
	center, flip, context, wide := forecast()
	state := loadStates()
	slot := and(state, constant(slots-1))
	entry := least(slot, add(right(slot, coarseBits), constant(fineSlots-fineSlots>>coarseBits)))
	interval := gather(parameter("table"), add(left(context, entryBits), entry))
	first, size := slotsOf(interval)
	live := active()
	state = choose(live, add(mul(size, right(state, slotBits)), sub(slot, first)), state)
	storeStates(refill(sub(state, constant(leastState)), state, words))
	symbol := right(interval, 24)
	store(add(center, sub(xor(symbol, flip), flip)), fetch(field("Values")), 4)
	markExtras(symbol, wide, live, marks)
	run(false)
	cpu.move(cpu.distance(frame["words"], words, 0), frame["used"])
	returnMarks(marks)
	cpu.end()
}

func measure() {
	begin("measure", []string{"l *Lanes", "samples []int16", "table *SymbolTable", "intervals []Interval"}, "marks int")
	lanes, count = parameter("l"), parameter("len samples")
	marks := fetch(field("Marks"))
	center, flip, context, wide := forecast()
	value := sub(load(parameter("samples"), 2, 0), setting("Base"))
	store(value, fetch(field("Values")), 4)
	residual := clamp(sub(xor(sub(value, center), flip), flip), constant(escape), constant(-escape))
	interval := gather(parameter("table"), add(left(context, 8), and(residual, constant(255))))
	store(interval, parameter("intervals"), 4)
	markExtras(right(interval, 24), wide, active(), marks)
	run(false)
	returnMarks(marks)
	cpu.end()
}

func push() {
	begin("push", []string{"l *Lanes", "intervals []Interval", "words []byte"}, "written int")
	lanes, count = parameter("l"), parameter("len intervals")
	words := parameter("words")
	cpu.advance(words, frame["len words"])
	end := fetch(words)
	first, size := slotsOf(load(parameter("intervals"), 4, 0))
	live, state := active(), loadStates()
	most := sub(size, constant(1))
	full := and(sub(most, right(state, 31-slotBits)), live)
	spill(full, state, words)
	x := choose(full, right(state, 16), state)
	// The quotient is below 2^19, so floats get it to within one.
	quotient := arithmetic("truncate", arithmetic("fdiv", toFloat(x), toFloat(size)))
	rest := sub(x, mul(quotient, size))
	quotient = sub(add(quotient, right(rest, 31)), right(sub(most, rest), 31))
	storeStates(choose(live, add(add(x, first), mul(quotient, sub(constant(slots), size))), state))
	run(true)
	cpu.move(cpu.distance(words, end, 0), frame["written"])
	cpu.end()
}

func settle() {
	begin("settle", []string{"l *Lanes", "samples []int16", "errors []int16", "trends []int16", "earlier []int16"})
	lanes, count = parameter("l"), parameter("len samples")
	value := clamp(load(fetch(field("Values")), 4, 0), constant(0), setting("Top"))
	store(add(value, setting("Base")), parameter("samples"), 2)
	size := arithmetic("abs", sub(left(value, meanBits), mean()))
	size = least(arithmetic("right", size, setting("ErrorShift")), constant(math.MaxInt16))
	store(size, parameter("errors"), 2)
	earlier := parameter("earlier")
	both := add(load(earlier, 2, 0), load(earlier, 2, 1))
	store(right(add(left(add(both, size), 1), both), 3), parameter("trends"), 2)
	run(false)
	cpu.end()
}

func weigh() {
	begin("weigh", []string{"dst []float32", "a []int16", "b []int16", "weights []float32"})
	count = parameter("len dst")
	difference := toFloat(sub(load(parameter("a"), 2, 0), load(parameter("b"), 2, 0)))
	store(arithmetic("fmul", difference, load(parameter("weights"), 4, 0)), parameter("dst"), 4)
	run(false)
	cpu.end()
}
