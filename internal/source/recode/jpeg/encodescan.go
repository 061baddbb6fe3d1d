package jpeg

// A scanEncoder writes one scan.
type scanEncoder struct {
	plan
	cursor
	dc, ac      [maxComponents]*encodeTable
	predictor   linePredictor
	corrections []correction
	out         bitWriter
	// coded is what is ready for the file.
	coded []byte

	padding byte
	// marker replaces the restart marker after this interval, if it is not nil.
	marker *correction
	// extraZRLs counts them for each block of the next unit.
	extraZRLs []int

	// run counts the blocks in the run of empty bands, which is written when it
	// ends. runBits holds the bits that refine those blocks.
	run, longestRun int
	runBits         bitWriter
}

func newScanEncoder(l *Layout, s *scan) *scanEncoder {
	e := &scanEncoder{plan: s.plan(l), padding: defaultPadding}
	for _, m := range s.members {
		if e.coding.usesDC() {
			e.dc[m.component] = m.dc.encoding()
		}
		if e.coding.usesAC() {
			e.ac[m.component], e.longestRun = m.ac.encoding(), m.ac.longestRun()
		}
	}
	e.extraZRLs = make([]int, len(e.slots))
	e.beginInterval(&e.plan)
	return e
}

func (e *scanEncoder) encodeRow(row [][]uint16, y int) {
	for end := e.rowEnd(y); e.unit < end; {
		limit := end
		if len(e.corrections) > 0 {
			next := &e.corrections[0]
			if limit = min(end, next.unit); limit <= e.unit {
				e.corrections = e.corrections[1:]
				e.correct(next)
				continue
			}
		}
		s := e.span(&e.plan, row, limit)
		if e.coding == differences {
			e.encodeSamples(s)
		} else {
			e.encodeBlocks(s)
		}
		if e.unit += int64(s.to - s.from); e.unit == e.intervalEnd {
			e.endInterval()
		}
	}
	e.coded = e.out.drain(e.coded)
}

func (e *scanEncoder) correct(c *correction) {
	if c.unit < e.unit {
		return
	}
	switch c.kind {
	case endRun:
		e.endRun()
	case extraZRL:
		e.extraZRLs[c.value] = min(e.extraZRLs[c.value]+1, maxZRLs)
	case setPadding:
		e.padding = byte(c.value)
	case setMarker:
		e.marker = c
	case skipInterval:
		e.unit = e.intervalEnd
		e.endInterval()
	case skipScan:
		e.unit = e.units
		e.endInterval()
	}
}

func (e *scanEncoder) endInterval() {
	e.endRun()
	e.out.pad(e.padding)
	e.coded = e.out.drain(e.coded)
	if usual := e.restartMarker(&e.plan); e.marker != nil {
		e.coded = append(e.coded, e.marker.text...)
	} else if e.unit < e.units {
		e.coded = append(e.coded, usual[:]...)
	}
	e.marker = nil
	clear(e.extraZRLs)
	e.beginInterval(&e.plan)
}
