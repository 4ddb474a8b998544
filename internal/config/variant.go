package config

import "github.com/eegbench/eegbench/procedures"

// LoadVariant reads a laboratory's variant of a standard.
func LoadVariant(path string) (*procedures.Variant, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	return ParseVariant(path, data)
}

// ParseVariant reads a variant's bytes. It reads no file, and name only stands
// in errors.
func ParseVariant(name string, data []byte) (*procedures.Variant, error) {
	v, d, err := decode[procedures.Variant](name, data)
	if err != nil {
		return nil, err
	}
	if err := d.err(); err != nil {
		return nil, err
	}
	return v, nil
}
