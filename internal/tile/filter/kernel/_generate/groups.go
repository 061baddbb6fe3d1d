package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of a Group, by byte offset.
const groupStates, groupSlots, groupStarts, groupEnds, groupBytes = 0, 128, 192, 256, 320

// A groupKernel holds the registers of decodeGroups for one of its two groups.
type groupKernel struct {
	block, scratch Mem
	curves         reg.Register
	states         [2]reg.VecVirtual
	// These pass from a stage to the next.
	slot, guess, first, next, start, finish reg.VecVirtual
	active                                  reg.OpmaskVirtual
	// evens and odds pick the low and the high words of two vectors of quadwords.
	evens, odds reg.VecVirtual
}

// field joins a field of two blocks.
func (k groupKernel) field(offset int) reg.VecVirtual {
	v := ZMM()
	VBROADCASTI64X4(k.block.Offset(offset), v)
	VINSERTI64X4(U8(1), k.block.Offset(blockBytes+offset), v, v)
	return v
}

func (k groupKernel) words(which, lower, upper reg.VecVirtual) reg.VecVirtual {
	v := load(which)
	VPERMI2D(upper, lower, v)
	return v
}

func upperHalf(v reg.VecVirtual) reg.Register {
	upper := ZMM()
	VEXTRACTI64X4(U8(1), v, upper.AsY())
	return upper.AsY()
}

// A readout finishes a table lookup that has been started. Starting several before
// finishing any lets their latencies overlap.
type readout func() reg.VecVirtual

// lookUp is like the function of that name, for indices in memory. It is no slower than gathers.
func (k groupKernel) lookUp(table, indices Mem) (entries, next reg.VecVirtual) {
	pair := func(lane int) Mem {
		index := GP64()
		MOVL(indices.Offset(4*lane), index.As32())
		return table.Idx(index, 4)
	}
	two := func(v reg.VecVirtual, lane int) reg.VecVirtual {
		VMOVQ(pair(lane), v.AsX())
		VMOVHPS(pair(lane+1), v.AsX(), v.AsX())
		return v
	}
	eight := func(lane int) reg.VecVirtual {
		// Without the zeros, avo would keep the upper bits alive throughout the function.
		v, upper := two(zeros(1)[0], lane), two(zeros(1)[0], lane+4)
		VINSERTI32X4(U8(1), two(XMM(), lane+2).AsX(), v.AsY(), v.AsY())
		VINSERTI32X4(U8(1), two(XMM(), lane+6).AsX(), upper.AsY(), upper.AsY())
		VINSERTI64X4(U8(1), upper.AsY(), v, v)
		return v
	}
	lower, upper := eight(0), eight(8)
	return k.words(k.evens, lower, upper), k.words(k.odds, lower, upper)
}

// interpolate reads the curves, offset bytes in, at indices with 12 fraction bits. A group
// has room for two readouts at a time, and which says whose this is.
func (k groupKernel) interpolate(which, offset int, index reg.VecVirtual) readout {
	entry, scratch := ZMM(), k.scratch.Offset(64*which)
	VPSRLD(U8(12), index, entry)
	VPADDD(k.field(curve), entry, entry)
	move(entry, scratch)
	VPANDD(splat(1<<12-1), index, index)
	return func() reg.VecVirtual {
		low, high := k.lookUp(at(k.curves, offset), scratch)
		VPSUBD(low, high, high)
		VPSRLD(U8(4), high, high)
		VPMULLD(index, high, high)
		VPSRLD(U8(8), high, high)
		VPADDD(high, low, low)
		return low
	}
}

// guessPosition gives the position whose interval should hold the slot. That is below the
// echo, or the echo, or above it, where the echo's mass comes off the slot.
func (k groupKernel) guessPosition(zero reg.VecVirtual) readout {
	var places [2]readout
	pastEcho, perSlot := k.echoMass(), k.field(indexPerSlot)
	VPSUBD(pastEcho, k.slot, pastEcho)
	for i, mass := range []reg.VecVirtual{pastEcho, k.slot} {
		index := toFloat(mass)
		VMULPS(perSlot, index, index)
		VCVTTPS2DQ(index, index)
		clamp(index, zero, splat(1<<22))
		places[i] = k.interpolate(i, 4*knots, index)
	}
	return func() reg.VecVirtual {
		quantiles := []reg.VecVirtual{places[0](), places[1]()}
		middle, scale, shift := toFloat(k.field(origin)), k.field(sigma), k.field(bias)
		for _, v := range quantiles {
			VPSUBD(shift, v, v)
			VCVTDQ2PS(v, v)
			VFMADD132PS(scale, middle, v)
			VCVTTPS2DQ(v, v)
			VPSRAD(U8(1), v, v)
		}
		clamp(quantiles[0], k.field(echo), quantiles[1])
		return quantiles[0]
	}
}

// below does the function of that name in Block.Interval, for a level's two edges.
func (k *groupKernel) below(floor, zero reg.VecVirtual) (finish func()) {
	edges, masses := []reg.VecVirtual{k.first, k.next}, [2]readout{}
	most, least, middle, times, down, shift := k.field(limit), ZMM(), k.field(origin), k.field(factor), k.field(right), k.field(bias)
	VPSUBD(most, zero, least)
	for i, edge := range edges {
		d := ZMM()
		VPADDD(edge, edge, d)
		VPSUBD(middle, d, d)
		clamp(d, least, most)
		VPMULLD(times, d, d)
		VPSRAVD(down, d, d)
		VPADDD(shift, d, d)
		clamp(d, zero, splat(2*middlePlace))
		masses[i] = k.interpolate(i, 0, d)
	}
	return func() {
		k.start, k.finish = masses[0](), masses[1]()
		rest, echoMass, echoAt := load(splat(256)), k.echoMass(), k.field(echo)
		VPSUBD(k.field(share), rest, rest)
		for i, mass := range []reg.VecVirtual{k.start, k.finish} {
			flat, past := ZMM(), K()
			VPMULLD(floor, edges[i], flat)
			VPCMPGTD(echoAt, edges[i], past)
			VPADDD(echoMass, flat, past, flat)
			VPSRLD(U8(8), mass, mass)
			VPMULLD(rest, mass, mass)
			VPADDD(flat, mass, mass)
		}
	}
}

// span returns the first position and the width of the level that holds a position.
func (k groupKernel) span(label string, position, stretch reg.VecVirtual) (first, width reg.VecVirtual) {
	first, width = ZMM(), ZMM()
	spans := value("spans")
	VPSRLVD(stretch, position, position)
	VPSLLVD(stretch, position, first)
	VPBROADCASTD(splat(1), width)
	VPSLLVD(stretch, width, width)
	TESTQ(spans, spans)
	JZ(LabelRef(label))
	move(position, k.scratch)
	both, _ := k.lookUp(at(spans, 0), k.scratch)
	VPSRLD(U8(16), both, width)
	VPANDD(splat(0xffff), both, first)
	Label(label)
	return first, width
}

// stepAndRefill does Step for eight states, and gives the low ones the next words.
func stepAndRefill(x reg.VecVirtual, mass, offset reg.Register, active reg.OpmaskVirtual, stream reg.Register) {
	wide, product, top, low, count := ZMM(), ZMM(), ZMM(), K(), GP64()
	VPMOVZXDQ(mass, wide)
	VPSRLQ(U8(28), x, product)
	VPMULLQ(wide, product, product)
	VPMOVZXDQ(offset, wide)
	VPADDQ(wide, product, active, x)
	VPSRLQ(U8(31), x, top)
	VPTESTNMQ(top, top, active, low)
	VPMOVZXDQ(at(stream, 0), wide)
	VPEXPANDQ_Z(wide, low, wide)
	VPSLLQ(U8(32), x, top)
	VPORQ(wide, top, low, x)
	KMOVB(low, count.As32())
	POPCNTL(count.As32(), count.As32())
	LEAQ(indexed(stream, count, 4), stream)
}

func (k groupKernel) slots() reg.VecVirtual {
	v := k.words(k.evens, k.states[0], k.states[1])
	VPANDD(splat(1<<28-1), v, v)
	return v
}

func (k groupKernel) echoMass() reg.VecVirtual {
	v := k.field(share)
	VPMULLD(splat(shareMass), v, v)
	return v
}

// decodeGroups takes two groups through each stage in turn. A group alone is one long
// chain of dependent instructions, during which the processor would be idle.
func decodeGroups() {
	begin("decodeGroups", "groups *uint64, positions []int16, blocks *int32, curves, spans *uint32, total, floor, stretch int32, stream []byte) (lanes, read int, missed bool")
	block, curves, scratch, evens, odds := value("blocks"), value("curves"), GP64(), ZMM(), ZMM()
	LEAQ(AllocLocal(5*64).Offset(63), scratch)
	ANDQ(I8(-64), scratch)
	VPMOVZXWD(constants([8]int32{2 << 16, 6<<16 | 4, 10<<16 | 8, 14<<16 | 12, 18<<16 | 16, 22<<16 | 20, 26<<16 | 24, 30<<16 | 28}), evens)
	VPADDD(splat(1), evens, odds)
	groups, positions, stream, lastRead := value("groups"), base("positions"), base("stream"), length("stream")
	LEAQ(indexed(stream, lastRead, 1).Offset(-128), lastRead)
	zero, last := zeros(1)[0], spread(Load(Param("total"), GP32()))
	VPSUBD(splat(1), last, last)
	floor, stretch := spread(Load(Param("floor"), GP32())), spread(Load(Param("stretch"), GP32()))
	var both [2]groupKernel
	stage := func(run func(k *groupKernel, i int)) {
		for i := range both {
			run(&both[i], i)
		}
	}
	stage(func(k *groupKernel, i int) {
		*k = groupKernel{block: at(block, 2*i*blockBytes), scratch: at(scratch, 128*i), curves: curves, active: K(), evens: evens, odds: odds}
		k.states = [2]reg.VecVirtual{load(at(groups, i*groupBytes+groupStates)), load(at(groups, i*groupBytes+groupStates+64))}
	})
	lane, missed := GP64(), GP8()
	XORQ(lane, lane)
	XORB(missed, missed)

	Label("groups")
	CMPQ(stream, lastRead)
	JA(LabelRef("done"))
	left, remaining := length("positions").(reg.GPVirtual), ZMM()
	SUBQ(lane, left)
	JLE(LabelRef("done"))
	ADDQ(left, left)
	VPBROADCASTD(left.As32(), remaining)
	var guesses [2]readout
	var finishes [2]func()
	stage(func(k *groupKernel, i int) {
		VPCMPGTD(evens, remaining, k.active)
		VPSUBD(splat(32), remaining, remaining)
		k.slot = k.slots()
		guesses[i] = k.guessPosition(zero)
	})
	stage(func(k *groupKernel, i int) { k.guess = guesses[i]() })
	stage(func(k *groupKernel, i int) {
		clamp(k.guess, zero, last)
		k.first, k.next = k.span(fmt.Sprint("even", i), k.guess, stretch)
		VPSRLD(U8(1), k.next, k.guess)
		VPADDD(k.first, k.guess, k.guess)
		VPSUBD(splat(positionBias), k.guess, k.guess)
		VPMOVDW(k.guess, k.active, indexed(positions, lane, 2).Offset(32*i))
		VPADDD(k.first, k.next, k.next)
		finishes[i] = k.below(floor, zero)
	})
	stage(func(_ *groupKernel, i int) { finishes[i]() })
	wrong, masses := [2]reg.OpmaskVirtual{K(), K()}, zeros(2)
	stage(func(k *groupKernel, i int) {
		const notLess = 5
		edge := K()
		VPTESTMD(k.first, k.first, edge)
		VMOVDQU32_Z(k.start, edge, k.start)
		VPCMPGTD(last, k.next, edge)
		VPBROADCASTD(splat(1<<28), edge, k.finish)
		VPSUBD(k.start, k.finish, masses[i])
		VPSUBD(k.start, k.slot, k.slot)
		VPCMPUD(U8(notLess), masses[i], k.slot, k.active, wrong[i])
	})
	KORTESTW(wrong[0], wrong[1])
	JNZ(LabelRef("missed"))
	stage(func(k *groupKernel, i int) {
		stepAndRefill(k.states[0], masses[i].AsY(), k.slot.AsY(), k.active, stream)
		KSHIFTRW(U8(8), k.active, k.active)
		stepAndRefill(k.states[1], upperHalf(masses[i]), upperHalf(k.slot), k.active, stream)
	})
	ADDQ(U8(32), lane)
	ADDQ(U32(4*blockBytes), block)
	JMP(LabelRef("groups"))

	Label("missed")
	INCB(missed)
	stage(func(k *groupKernel, i int) {
		move(k.start, at(groups, i*groupBytes+groupStarts))
		move(k.finish, at(groups, i*groupBytes+groupEnds))
	})
	Label("done")
	stage(func(k *groupKernel, i int) {
		move(k.states[0], at(groups, i*groupBytes+groupStates))
		move(k.states[1], at(groups, i*groupBytes+groupStates+64))
		move(k.slots(), at(groups, i*groupBytes+groupSlots))
	})
	SUBQ(base("stream"), stream)
	Store(lane, Return("lanes"))
	Store(stream, Return("read"))
	Store(missed, Return("missed"))
	end()
}
