package wide

// A keySet numbers keys in order of arrival. It is several times as quick as a map.
type keySet struct {
	keys  []int64
	slots []int32 // places in keys, from 1
}

func keySetOf(keys []int64) *keySet {
	s := &keySet{keys: keys}
	s.rebuild()
	return s
}

func (s *keySet) rebuild() {
	s.slots = make([]int32, 4<<bitLength(uint64(len(s.keys))))
	for i, key := range s.keys {
		*s.slot(key) = int32(i + 1)
	}
}

func (s *keySet) slot(key int64) *int32 {
	hash := (uint64(key) ^ uint64(key)>>29) * 0x9e3779b97f4a7c15 >> 33
	for mask := uint64(len(s.slots) - 1); ; hash++ {
		if slot := &s.slots[hash&mask]; *slot == 0 || s.keys[*slot-1] == key {
			return slot
		}
	}
}

// place returns the number of a key, or −1.
func (s *keySet) place(key int64) int { return int(*s.slot(key)) - 1 }

func (s *keySet) add(key int64) {
	if slot := s.slot(key); *slot == 0 {
		s.keys = append(s.keys, key)
		if *slot = int32(len(s.keys)); 2*len(s.keys) > len(s.slots) {
			s.rebuild()
		}
	}
}
