package storage

func (tx *Tx) legs() Table[[]byte] { return table[[]byte](tx, "legs") }

// LoadLegs returns the travel times cached under key, or nil.
func (s *Store) LoadLegs(key string) (data []byte, err error) {
	err = s.View(func(tx *Tx) error {
		data, _ = tx.legs().Get(key)
		return nil
	})
	return data, err
}

// StoreLegs caches travel times under key.
func (s *Store) StoreLegs(key string, data []byte) error {
	return s.Update(func(tx *Tx) error {
		tx.legs().Put(key, data)
		return nil
	})
}
