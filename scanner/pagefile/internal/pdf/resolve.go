package pdf

import "bytes"

// objectAt reads the object at an offset, or returns nil if it is damaged or,
// unless want is negative, has another number.
func (d *document) objectAt(offset int64, want reference) object {
	p := d.parserAt(offset)
	id, err := p.integer()
	_, _ = p.integer() // the generation
	if word, _ := p.object(0); err != nil || word != object(keyword("obj")) || want >= 0 && reference(id) != want {
		return nil
	}
	o, err := p.object(0)
	if d.budget -= p.used - offset; err != nil || d.budget < 0 {
		return nil
	}
	if fields, ok := o.(dict); ok {
		if word, _ := p.object(0); word == object(keyword("stream")) {
			p.take(func(c byte) bool { return c == ' ' })
			p.accept('\r')
			p.accept('\n')
			return stream{fields, p.used}
		}
	}
	return o
}

// resolve follows a reference. A missing or damaged object is nil.
func (d *document) resolve(o object) object {
	id, ok := o.(reference)
	if !ok {
		return o
	}
	if _, done := d.loaded[id]; !done {
		d.loaded[id] = nil // ends a loop of references
		if at := d.locations[id]; at.offset > 0 {
			d.loaded[id] = d.objectAt(at.offset, id)
		} else if at.container > 0 {
			d.unpack(reference(at.container))
		}
	}
	return d.loaded[id]
}

// unpack loads the objects of an object stream.
func (d *document) unpack(container reference) {
	if d.locations[container].offset <= 0 {
		return
	}
	s, _ := d.resolve(container).(stream)
	data, err := d.content(s)
	if err != nil {
		return
	}
	index, first := newParser(bytes.NewReader(data)), int64(d.number(s.dict["First"], 0))
	for range int64(d.number(s.dict["N"], 0)) {
		id, errID := index.integer()
		offset, errOffset := index.integer()
		if errID != nil || errOffset != nil || first < 0 || first > int64(len(data))-offset || d.budget < 0 {
			return
		}
		if d.locations[reference(id)].container == int64(container) {
			p := newParser(bytes.NewReader(data[first+offset:]))
			d.loaded[reference(id)], _ = p.object(0) // nil if damaged
			d.budget -= p.used
		}
	}
}

func (d *document) dict(o object) dict {
	fields, _ := d.resolve(o).(dict)
	return fields
}

func (d *document) name(o object) name {
	n, _ := d.resolve(o).(name)
	return n
}

func (d *document) number(o object, absent float64) float64 {
	if n, ok := d.resolve(o).(number); ok {
		return min(max(float64(n), -1e15), 1e15)
	}
	return absent
}

func (d *document) isTrue(o object) bool {
	word, _ := d.resolve(o).(keyword)
	return word == "true"
}

// list returns an array's items, or a single object as a list of one.
func (d *document) list(o object) array {
	switch o := d.resolve(o).(type) {
	case nil:
		return nil
	case array:
		return o
	default:
		return array{o}
	}
}

func (d *document) numbers(o object) []float64 {
	var values []float64
	for _, item := range d.list(o) {
		values = append(values, d.number(item, 0))
	}
	return values
}
