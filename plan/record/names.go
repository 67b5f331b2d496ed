package record

// Names is a list of names. Structs hold it by pointer, and so stay comparable.
type Names []string

// NewNames returns the names, or nil if there are none.
func NewNames(names []string) *Names {
	if len(names) == 0 {
		return nil
	}
	return (*Names)(&names)
}

// List returns the names. A nil pointer has none.
func (n *Names) List() []string {
	if n == nil {
		return nil
	}
	return *n
}
