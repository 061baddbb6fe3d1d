package reference

import "slices"

// Section 6 of deflate.md.

// zlibHeaderOrder is the order of section 3.2.7 of RFC 1951.
var zlibHeaderOrder = []int64{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// header decodes and writes the header of a block that starts with these
// symbols, and returns its codes.
func (z *zlibStream) header(symbols []zlibSymbol) [2]zlibCode {
	count := [2][]int64{make([]int64, zlibLengthSymbols), make([]int64, zlibDistanceSymbols)}
	count[0][256] = 1
	for _, s := range symbols {
		count[s.code][s.value]++
	}
	lengths := [2][]int64{zlibTrim(zlibHuffman(count[0], 15)), zlibTrim(zlibHuffman(count[1], 15))}

	var spelling []zlibSymbol
	exact := z.flag("exact")
	if exact {
		whole := func(_, _, most int64) int64 { return most }
		spelling = append(zlibSpell(lengths[0], whole), zlibSpell(lengths[1], whole)...)
	} else {
		literals, distances := z.near(size(lengths[0]), 257, 288, "literalCodes"), z.near(size(lengths[1]), 1, 32, "distanceCodes")
		lengths = [2][]int64{z.readLengths(literals, lengths[0], count[0]), z.readLengths(distances, lengths[1], count[1])}
		spelling = zlibSpell(slices.Concat(lengths[0], lengths[1]), z.readRun)
	}
	runLengths, given := z.runCode(spelling, exact)

	z.out.put(size(lengths[0])-257, 5)
	z.out.put(size(lengths[1])-1, 5)
	z.out.put(given-4, 4)
	for _, symbol := range zlibHeaderOrder[:given] {
		z.out.put(runLengths[symbol], 3)
	}
	code := newZlibCode(runLengths)
	for _, s := range spelling {
		code.write(&z.out, s)
	}
	return [2]zlibCode{newZlibCode(lengths[0]), newZlibCode(lengths[1])}
}

// runCode returns the lengths of the code for a spelling, and how many are given.
func (z *zlibStream) runCode(spelling []zlibSymbol, exact bool) (lengths []int64, given int64) {
	count := make([]int64, 19)
	for _, s := range spelling {
		count[s.value]++
	}
	lengths = zlibHuffman(count, 7)
	if !exact {
		for symbol, g := range lengths {
			lengths[symbol] = z.near(g, 0, 7, "runLength", one(g == 0))
		}
	}
	for given = 19; given > 4 && lengths[zlibHeaderOrder[given-1]] == 0; {
		given--
	}
	if !exact {
		given += z.number(19-given, "runCodes")
	}
	return lengths, given
}

func zlibTrim(lengths []int64) []int64 {
	for lengths[len(lengths)-1] == 0 {
		lengths = lengths[:len(lengths)-1]
	}
	return lengths
}

// zlibSpell spells a list of lengths. Where a run of zeros (kind 0) or of repeats
// (kind 1) could start, choose says how many lengths it takes, or 0 for no run.
func zlibSpell(lengths []int64, choose func(kind, ahead, most int64) int64) (spelling []zlibSymbol) {
	for i := int64(0); i < size(lengths); {
		v, ahead := lengths[i], int64(1)
		for i+ahead < size(lengths) && lengths[i+ahead] == v {
			ahead++
		}
		var zeros, repeats int64
		if ahead >= 3 && v == 0 {
			zeros = choose(0, ahead, min(ahead, 138))
		}
		if zeros == 0 && ahead >= 3 && i > 0 && lengths[i-1] == v {
			repeats = choose(1, ahead, min(ahead, 6))
		}
		s := zlibSymbol{value: v}
		switch {
		case zeros > 10:
			s = zlibSymbol{value: 18, extra: zeros - 11, extraBits: 7}
		case zeros > 0:
			s = zlibSymbol{value: 17, extra: zeros - 3, extraBits: 3}
		case repeats > 0:
			s = zlibSymbol{value: 16, extra: repeats - 3, extraBits: 2}
		}
		spelling, i = append(spelling, s), i+max(zeros, repeats, 1)
	}
	return spelling
}

func (z *zlibStream) readRun(kind, ahead, most int64) int64 {
	if !z.flag("useRun", 8*kind+min(ahead-3, 7)) {
		return 0
	}
	return most - z.number(most-3, "runShortfall", kind)
}

func (z *zlibStream) readLengths(n int64, guess, count []int64) []int64 {
	lengths, total := make([]int64, n), int64(1)
	for _, c := range count {
		total += c
	}
	var history, same int64
	var errors [16]int64
	for i := range n {
		g, v, c := orZero(guess, i), orZero(lengths, i-1), orZero(count, i)
		unused, r, s := one(c == 0), min(c, 15), clamp(v-g, -3, 3)+3
		var slack int64
		if c > 0 {
			slack = 1 + clamp((zlibLog(total)-zlibLog(c)-256*g+256)>>5, 0, 14)
		}
		lengths[i] = z.readLength(g, v, [8]int64{
			8*slack + s,
			8*r + clamp(errors[r], -2, 2) + 2,
			(5*s+clamp(orZero(guess, i+1)-g, -2, 2)+2)*8 + 2*min(same, 3) + unused,
			2*history + unused,
			16*g + v,
			2*(i/8) + unused,
			(8*r+s)*4 + min(same, 3),
			(8*s+clamp(orZero(guess, i+2)-v, -2, 2)+2)*8 + clamp(orZero(guess, i+1)-v, -2, 2) + 2,
		})
		errors[r], history, same = lengths[i]-g, (2*history+one(lengths[i] != g))%16, (same+1)*one(lengths[i] == v)
	}
	return lengths
}

func (z *zlibStream) readLength(g, v int64, contexts [8]int64) int64 {
	switch {
	case z.mix(2048, contexts, "asGuessed"):
		return g
	case v != g && z.mix(0, contexts, "asPrevious"):
		return v
	case g == 0:
		return z.near(v, 1, 15, "lengthStep", 0)
	case g < 15 && z.mix(0, contexts, "longer"):
		return g + 1 + z.number(14-g, "lengthStep", 1)
	}
	return g - 1 - z.number(g-1, "lengthStep", 1)
}
