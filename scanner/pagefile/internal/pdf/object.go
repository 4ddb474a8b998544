package pdf

import (
	"bufio"
	"encoding/hex"
	"errors"
	"io"
	"strconv"
	"strings"
)

// object is one of the types below, or nil for null.
type object interface{ isObject() }

type (
	number float64
	name   string
	text   string
	// keyword is a bare word, an operator or a closing bracket.
	keyword   string
	reference int64
	array     []object
	dict      map[name]object
	stream    struct {
		dict  dict
		start int64
	}
)

func (number) isObject()    {}
func (name) isObject()      {}
func (text) isObject()      {}
func (keyword) isObject()   {}
func (reference) isObject() {}
func (array) isObject()     {}
func (dict) isObject()      {}
func (stream) isObject()    {}

const (
	whiteSpace = "\x00\t\n\f\r "
	delimiters = "()<>[]{}/%"
	// maxDepth bounds all nesting, and with it every loop of references.
	maxDepth = 32
	maxToken = 1 << 20
	maxItems = 1 << 20
)

var errSyntax = errors.New("its structure is damaged")

// parser reads objects, and counts the bytes that it has used.
type parser struct {
	in   *bufio.Reader
	used int64
}

func newParser(r io.Reader) *parser { return &parser{in: bufio.NewReader(r)} }

func (p *parser) next() (byte, error) {
	c, err := p.in.ReadByte()
	if err == nil {
		p.used++
	}
	return c, err
}

// take reads bytes for as long as they are wanted.
func (p *parser) take(wanted func(byte) bool) string {
	var taken []byte
	for len(taken) < maxToken {
		c, err := p.in.Peek(1)
		if err != nil || !wanted(c[0]) {
			break
		}
		b, _ := p.next() // peeked above
		taken = append(taken, b)
	}
	return string(taken)
}

// accept reads the byte if it comes next.
func (p *parser) accept(want byte) bool {
	c, err := p.in.Peek(1)
	if err != nil || c[0] != want {
		return false
	}
	_, err = p.next()
	return err == nil
}

func isSpace(c byte) bool   { return strings.IndexByte(whiteSpace, c) >= 0 }
func isRegular(c byte) bool { return strings.IndexByte(whiteSpace+delimiters, c) < 0 }

// object reads the next object. At the end of the input it returns io.EOF.
func (p *parser) object(depth int) (object, error) {
	if depth > maxDepth {
		return nil, errSyntax
	}
	for p.take(isSpace); p.accept('%'); p.take(isSpace) {
		p.take(func(c byte) bool { return c != '\n' && c != '\r' })
	}
	if word := p.take(isRegular); word != "" {
		if value, err := strconv.ParseFloat(word, 64); err == nil && strings.Trim(word, "+-.0123456789") == "" {
			return number(value), nil
		} else if word == "null" {
			return nil, nil
		}
		return keyword(word), nil
	}
	switch c, err := p.next(); {
	case err != nil:
		return nil, err
	case c == '/':
		return unescapeName(p.take(isRegular)), nil
	case c == '(':
		return p.literal()
	case c == '[':
		return p.list("]", depth)
	case c == '<' && p.accept('<'):
		items, err := p.list(">>", depth)
		return pairs(items), err
	case c == '<':
		digits := p.take(func(c byte) bool { return c != '>' })
		p.accept('>')
		return text(unhex(digits)), nil
	case c == '>' && p.accept('>'):
		return keyword(">>"), nil
	default:
		return keyword([]byte{c}), nil
	}
}

// list reads objects up to a closing keyword.
func (p *parser) list(end keyword, depth int) (array, error) {
	var items array
	for len(items) < maxItems {
		o, err := p.object(depth + 1)
		word, _ := o.(keyword)
		switch n := len(items); {
		case err != nil:
			return nil, errSyntax
		case word == end:
			return items, nil
		case word == "R" && n >= 2:
			id, _ := items[n-2].(number)
			items = append(items[:n-2], reference(id))
		default:
			items = append(items, o)
		}
	}
	return nil, errSyntax
}

func pairs(items array) dict {
	d := dict{}
	for ; len(items) >= 2; items = items[2:] {
		if key, ok := items[0].(name); ok {
			d[key] = items[1]
		}
	}
	return d
}

// literal reads the rest of a string in round brackets.
func (p *parser) literal() (object, error) {
	var b []byte
	for open := 1; len(b) < maxToken; {
		c, err := p.next()
		switch {
		case err != nil:
			return nil, errSyntax
		case c == '\\':
			b = p.escape(b)
			continue
		case c == '(':
			open++
		case c == ')':
			if open--; open == 0 {
				return text(b), nil
			}
		}
		b = append(b, c)
	}
	return nil, errSyntax
}

// escape appends what a backslash and the bytes after it stand for.
func (p *parser) escape(b []byte) []byte {
	digits := 0
	if octal := p.take(func(c byte) bool { digits++; return digits <= 3 && c >= '0' && c <= '7' }); octal != "" {
		value, _ := strconv.ParseUint(octal, 8, 16) // three octal digits at most
		return append(b, byte(value))
	}
	if p.accept('\r') {
		p.accept('\n')
		return b
	}
	c, err := p.next()
	if i := strings.IndexByte("nrtbf", c); i >= 0 {
		c = "\n\r\t\b\f"[i]
	} else if err != nil || c == '\n' {
		return b
	}
	return append(b, c)
}

// unhex decodes hexadecimal digits with any white space, up to the first fault.
func unhex(digits string) []byte {
	b, _ := hex.DecodeString(strings.Join(strings.Fields(digits), "") + "0")
	return b
}

func unescapeName(word string) name {
	parts := strings.Split(word, "#")
	for i, part := range parts[1:] {
		if len(part) >= 2 {
			parts[i+1] = string(unhex(part[:2])) + part[2:]
		}
	}
	return name(strings.Join(parts, ""))
}
