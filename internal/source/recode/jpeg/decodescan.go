package jpeg

import "bytes"

// A scanDecoder decodes one scan, and notes how it differs from the encoder's.
//
// When a unit cannot be decoded, the rest of its restart interval stays bytes.
// What was written of that unit may stay in the row: it has only bits that this
// scan owns, and the encoder will read later scans' history from the same row.
type scanDecoder struct {
	plan
	cursor
	in          bitReader
	dc, ac      [maxComponents]*decodeTable
	predictor   linePredictor
	corrections []correction
	budget      *budget
	padding     byte
	// end is the offset after what the encoder will write, once the scan is done.
	end     int64
	damaged bool

	// safeUnit starts at in.safe. It is the last that no run of empty bands covers.
	safeUnit int64
	// runLeft is how many more blocks the run covers, and runOpen says that the
	// encoder would add the next block to it.
	runLeft    int
	runOpen    bool
	longestRun int
}

// reserve is enough corrections for one unit and the end of its interval, in every scan.
const reserve = maxScans * (3*maxComponents*maxSampling*maxSampling + 8)

func newScanDecoder(s *Stream, m mark, left *budget) *scanDecoder {
	d := &scanDecoder{plan: m.scan.plan(&s.Layout), budget: left, padding: defaultPadding}
	for _, member := range m.scan.members {
		if d.coding.usesDC() {
			d.dc[member.component] = member.dc.decoding()
		}
		if d.coding.usesAC() {
			d.ac[member.component], d.longestRun = member.ac.decoding(), member.ac.longestRun()
		}
	}
	d.in = bitReader{window: window{file: s.file}, limit: m.end, slack: d.unitBytes()}
	d.startInterval(m.start + 4 + int64(len(m.scan.header)))
	return d
}

func (d *scanDecoder) startInterval(offset int64) {
	d.beginInterval(&d.plan)
	d.in.beginSegment(offset)
	d.runLeft, d.runOpen = 0, false
}

func (d *scanDecoder) decodeRow(row [][]uint16, y int) {
	decode := d.decodeBlocks
	if d.coding == differences {
		decode = d.decodeSamples
	}
	for end := d.rowEnd(y); d.unit < end; {
		if !decode(d.span(&d.plan, row, end)) || d.unit == d.intervalEnd && d.runLeft > 0 {
			d.in.at, d.damaged = d.in.safe, true
			d.endInterval(d.safeUnit, true)
		} else if d.unit == d.intervalEnd {
			d.endInterval(d.unit-1, false)
		}
	}
}

func (d *scanDecoder) note(c correction) {
	d.corrections = append(d.corrections, c)
	d.budget.corrections--
	d.budget.text -= len(c.text)
}

func (d *scanDecoder) exhausted() bool { return d.budget.corrections < reserve }

// endInterval notes what follows the last code, and moves on to the next restart
// marker. unit is the interval's last, or else the first that failed.
func (d *scanDecoder) endInterval(unit int64, failed bool) {
	d.notePadding(unit)
	d.end, d.unit = d.in.offset((d.in.at+7)>>3), d.intervalEnd
	if d.unit == d.units && !failed {
		return
	}
	marker, code := d.in.find(d.end, min(d.in.limit, d.end+int64(d.budget.text)), isRestart)
	length := int(marker + 2 - d.end)
	if d.unit == d.units || code == 0 || d.exhausted() {
		if !failed {
			// The scan has to stop before the marker, so the interval is given none.
			d.note(correction{unit: unit, kind: setMarker})
			unit++
		}
		d.note(correction{unit: unit, kind: skipScan})
		d.unit, d.damaged = d.units, true
		return
	}
	text, usual := d.in.from(d.end, length), d.restartMarker(&d.plan)
	if text = text[:min(length, len(text))]; !bytes.Equal(text, usual[:]) {
		d.note(correction{unit: unit, kind: setMarker, text: bytes.Clone(text)})
	}
	if failed {
		d.note(correction{unit: unit, kind: skipInterval})
	}
	d.startInterval(marker + 2)
}

// notePadding checks the bits that fill up the last byte.
func (d *scanDecoder) notePadding(unit int64) {
	mask := byte(1)<<(-d.in.at&7) - 1
	if bits := d.in.codes[d.in.at>>3] & mask; bits != d.padding&mask {
		if d.padding = bits; bits == mask {
			d.padding = defaultPadding
		}
		d.note(correction{unit: unit, kind: setPadding, value: int(d.padding)})
	}
}
