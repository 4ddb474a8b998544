package config

import "github.com/eegbench/eegbench/procedures"

// variantFile is the layout of a laboratory's variant of a standard.
type variantFile struct {
	procedures.Variant
	WaveformFile string `json:"waveform-file" doc:"a text or CSV file with one period of the test signal, in µV"`
	TableFile    string `json:"table-file" doc:"a CSV file with the columns quantity, from, to and nominal"`
}

// LoadVariant reads a laboratory's variant of a standard, and the waveform and
// the table that it names. The result's JSON is a variant that names no file.
func LoadVariant(path string) (*procedures.Variant, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	f, d, err := decode[variantFile](path, data)
	if err != nil {
		return nil, err
	}
	v := &f.Variant
	if v.Waveform == nil && f.WaveformFile+f.TableFile != "" {
		v.Waveform = &procedures.Waveform{}
	}
	if f.WaveformFile != "" {
		if len(v.Waveform.Samples) > 0 {
			d.report("waveform-file", "waveform.samples is given too; keep one")
		} else if v.Waveform.Samples, err = readWaveform(d.path(f.WaveformFile)); err != nil {
			d.report("waveform-file", "%v", err)
		}
	}
	if f.TableFile != "" {
		if err := readSpans(d.path(f.TableFile), v.Waveform); err != nil {
			d.report("table-file", "%v", err)
		}
	}
	if err := d.err(); err != nil {
		return nil, err
	}
	return v, nil
}

// ParseVariant reads a variant's bytes. It reads no file, and name only stands
// in errors.
func ParseVariant(name string, data []byte) (*procedures.Variant, error) {
	f, d, err := decode[variantFile](name, data)
	if err != nil {
		return nil, err
	}
	for _, key := range []string{"waveform-file", "table-file"} {
		if d.has(key) {
			d.report(key, "an uploaded variant cannot name files; use `eegbench submit`, or list the values under `waveform`")
		}
	}
	if err := d.err(); err != nil {
		return nil, err
	}
	return &f.Variant, nil
}
