package record

// Reading settles what a file's own content leaves open. The zero value infers everything.
type Reading struct {
	// Encoding names the character set of text files, such as "windows-1250".
	Encoding string `toml:"encoding" json:"encoding,omitempty"`
	// DateOrder is "dmy" or "mdy".
	DateOrder string `toml:"date_order" json:"date_order,omitempty"`
	// Decimal is the decimal mark, "." or ",".
	Decimal string `toml:"decimal" json:"decimal,omitempty"`
	// Columns gives, for a field, the header that holds it.
	Columns map[string]string `toml:"columns" json:"columns,omitempty"`
}
