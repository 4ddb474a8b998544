package report

import (
	"bytes"
	"encoding/xml"
	"strings"
)

// element is an XML element with either text or children. One without a tag is
// left out. The tag may carry attributes, which are never typed text.
type element struct {
	tag, text string
	children  []element
}

func node(tag string, children ...element) element { return element{tag: tag, children: children} }

func leaf(tag, text string) element { return element{tag: tag, text: text} }

// when returns e if the condition holds, and otherwise nothing.
func when(condition bool, e element) element {
	if !condition {
		return element{}
	}
	return e
}

func (e element) write(out *bytes.Buffer, depth int) {
	if e.tag == "" {
		return
	}
	indent := strings.Repeat(" ", depth)
	out.WriteString(indent + "<" + e.tag + ">")
	if len(e.children) == 0 {
		_ = xml.EscapeText(out, []byte(e.text)) // It writes to memory.
	} else {
		out.WriteByte('\n')
		for _, child := range e.children {
			child.write(out, depth+1)
		}
		out.WriteString(indent)
	}
	name, _, _ := strings.Cut(e.tag, " ")
	out.WriteString("</" + name + ">\n")
}
