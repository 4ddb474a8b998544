// Package scpiserver is the instrument's side of SCPI: a tree of commands, the
// rules by which a message walks it, and the error queue.
package scpiserver

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
)

// Fault is an entry of the error queue.
type Fault struct {
	Code    int
	Message string
}

// The faults that every instrument has.
var (
	DataType        = Fault{-104, "Data type error"}
	NotAllowed      = Fault{-108, "Parameter not allowed"}
	Missing         = Fault{-109, "Missing parameter"}
	UndefinedHeader = Fault{-113, "Undefined header"}
	SuffixRange     = Fault{-114, "Header suffix out of range"}
	InvalidBlock    = Fault{-161, "Invalid block data"}
	Conflict        = Fault{-221, "Settings conflict"}
	OutOfRange      = Fault{-222, "Data out of range"}
	IllegalValue    = Fault{-224, "Illegal parameter value"}
	Interrupted     = Fault{-410, "Query INTERRUPTED"}

	overflow     = Fault{-350, "Queue overflow"}
	unterminated = Fault{-440, "Query UNTERMINATED after indefinite response"}
)

const queueLength = 20

// Handler carries out a command. For a query it returns the reply.
type Handler func(*Call) string

type command struct {
	pattern string
	handler Handler
}

// Parser runs messages. It serves one caller at a time.
type Parser struct {
	// Suffixes is the highest number that a header may carry.
	Suffixes int
	// Single says that only a message's first command is run.
	Single bool
	// NoError is the reply of an empty error queue.
	NoError string

	commands []command
	resolved map[string]resolution
	queue    []Fault
}

type resolution struct {
	handler Handler
	suffix  int
}

// New returns a parser with the common commands. reset carries out *RST.
func New(identity string, reset func()) *Parser {
	p := &Parser{Suffixes: 1, NoError: `+0,"No error"`, resolved: map[string]resolution{}}
	p.Handle("*IDN?", func(c *Call) string { c.indefinite = true; return identity })
	p.Handle("*OPC?", func(*Call) string { return "1" })
	p.Handle("*TST?", func(*Call) string { return "0" })
	p.Do("*RST", func(*Call) { reset() })
	p.Do("*CLS", func(*Call) { p.queue = nil })
	p.Do("*OPC", func(*Call) {})
	p.Do("*WAI", func(*Call) {})
	p.Handle("SYSTem:ERRor[:NEXT]?", func(*Call) string {
		if len(p.queue) == 0 {
			return p.NoError
		}
		f := p.queue[0]
		p.queue = p.queue[1:]
		return fmt.Sprintf("%+d,%q", f.Code, f.Message)
	})
	return p
}

// Handle adds a command, written as manuals write it: capitals for the short
// form, brackets for what may be left out, # for a number, and ? for a query.
func (p *Parser) Handle(pattern string, h Handler) {
	p.commands = append(p.commands, command{pattern, h})
}

// Do adds a command that has no reply.
func (p *Parser) Do(pattern string, do func(*Call)) {
	p.Handle(pattern, func(c *Call) string { do(c); return "" })
}

// Setting adds a command and its query.
func (p *Parser) Setting(pattern string, set func(*Call), get Handler) {
	p.Do(pattern, set)
	p.Handle(pattern+"?", get)
}

// Queue puts a fault in the error queue.
func (p *Parser) Queue(f Fault) {
	if len(p.queue) < queueLength {
		p.queue = append(p.queue, f)
	} else {
		p.queue[queueLength-1] = overflow
	}
}

var (
	longForm = regexp.MustCompile(`[a-z]+`)
	compiled sync.Map
)

func compile(pattern string) *regexp.Regexp {
	if re, ok := compiled.Load(pattern); ok {
		return re.(*regexp.Regexp)
	}
	s := strings.NewReplacer("[", "(?:", "]", ")?", "?", `\?`, "*", `\*`).Replace(pattern)
	s = longForm.ReplaceAllStringFunc(s, func(rest string) string { return "(?:" + strings.ToUpper(rest) + ")?" })
	re := regexp.MustCompile("^" + strings.ReplaceAll(s, "#", `(\d?)`) + "$")
	compiled.Store(pattern, re)
	return re
}

func (p *Parser) resolve(header string) resolution {
	if r, ok := p.resolved[header]; ok {
		return r
	}
	for _, c := range p.commands {
		if m := compile(c.pattern).FindStringSubmatch(header); m != nil {
			r := resolution{c.handler, 1}
			if len(m) > 1 && m[1] != "" {
				r.suffix, _ = strconv.Atoi(m[1])
			}
			p.resolved[header] = r
			return r
		}
	}
	return resolution{}
}

func isSpace(r rune) bool { return r <= ' ' }

// Run carries out a message and returns its replies. A command error ends the
// message; an execution error ends only its command.
func (p *Parser) Run(ctx context.Context, message string) (reply string, replied bool) {
	var replies []string
	path, indefinite := "", false
	for _, unit := range ieee488.Split(message, ';') {
		header, arguments := strings.TrimLeftFunc(unit, isSpace), ""
		if i := strings.IndexFunc(header, isSpace); i >= 0 {
			header, arguments = header[:i], strings.TrimLeftFunc(header[i:], isSpace)
		}
		if header = strings.ToUpper(header); header == "" {
			continue
		}
		if header[0] != '*' {
			if header[0] == ':' {
				path = ""
			}
			header = path + strings.TrimPrefix(header, ":")
			path = header[:strings.LastIndexByte(header, ':')+1]
		}
		r, query := p.resolve(header), strings.HasSuffix(header, "?")
		c := &Call{Context: ctx, N: r.suffix, parser: p}
		if arguments != "" {
			c.arguments = ieee488.Split(arguments, ',')
		}
		switch {
		case r.handler == nil:
			c.Fail(UndefinedHeader)
		case r.suffix < 1 || r.suffix > p.Suffixes:
			c.Fail(SuffixRange)
		case query && indefinite:
			c.Fail(unterminated)
		default:
			if text := r.handler(c); query && c.OK() && text != "" {
				replies = append(replies, text)
			}
		}
		indefinite = indefinite || c.indefinite
		if p.Single || c.fault.Code <= -100 && c.fault.Code > -200 {
			break
		}
	}
	return strings.Join(replies, ";"), len(replies) > 0
}
