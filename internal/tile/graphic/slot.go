package graphic

// A slot remembers the last two colours seen in a context. From the low end it
// holds the latest colour and the one before (22 bits each), a history (6 bits)
// and a check (14 bits). A history of zero marks an empty slot.
type slot uint64

const (
	idBits     = 22
	idMask     = 1<<idBits - 1
	maxHistory = 35
)

func (s slot) latest() uint32   { return uint32(s) & idMask }
func (s slot) previous() uint32 { return uint32(s>>idBits) & idMask }
func (s slot) history() int     { return int(s>>(2*idBits)) & 63 }

func (s slot) color(age int) uint32 { return uint32(s>>(uint(age*idBits)&63)) & idMask }

// steadiness is 0 after a change of colour, 1 for a new slot, 2 after a repeat.
func (s slot) steadiness() int {
	if s.history() == 1 {
		return 1
	}
	return 2 * flag(s.history() > 31 || s.history()&1 == 1)
}

// claimed returns s if it belongs to the key, and an empty slot that does if not.
func (s slot) claimed(key uint32) slot {
	if empty := slot(key) << 50; (s^empty)>>50 != 0 {
		return empty
	}
	return s
}

// after returns the slot once it has seen a colour. Below 32, the history is a
// 1 and then up to four bits that say whether the latest colour came again;
// from there it counts further repeats.
func (s slot) after(id uint32) slot {
	history, latest, previous := s.history(), s.latest(), s.previous()
	hit := flag(id == latest)
	switch {
	case history == 0:
		history, previous = 1, id
	case history >= 31 && hit == 1:
		history = min(history+1, maxHistory)
	default:
		if history = 2*min(history, 31) + hit; history > 31 {
			history = 16 | history&15
		}
		if hit == 0 {
			previous = latest
		}
	}
	return s>>50<<50 | slot(history)<<(2*idBits) | slot(previous)<<idBits | slot(id)
}
