package travel

// Cache keeps legs from one night to the next, as opaque data under a key.
type Cache interface {
	// LoadLegs returns nil if nothing is stored under key. The caller owns the result.
	LoadLegs(key string) ([]byte, error)
	// StoreLegs replaces what is stored under key.
	StoreLegs(key string, data []byte) error
}
