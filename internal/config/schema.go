package config

import (
	"encoding/json"
	"fmt"
	"reflect"
)

// schema is the part of JSON Schema that describes our files.
type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	// Additional is false or a *schema.
	Additional any       `json:"additionalProperties,omitempty"`
	Items      *schema   `json:"items,omitempty"`
	AnyOf      []*schema `json:"anyOf,omitempty"`
}

// SchemaKinds lists the kinds of file that have a schema.
func SchemaKinds() []string { return []string{"bench", "device", "variant"} }

// Schema returns the JSON Schema of a kind of file, for editors.
func Schema(kind string) ([]byte, error) {
	t, ok := map[string]reflect.Type{
		"bench": reflect.TypeFor[benchFile](), "device": reflect.TypeFor[deviceFile](), "variant": reflect.TypeFor[variantFile](),
	}[kind]
	if !ok {
		return nil, fmt.Errorf("no schema is called %q; %s", kind, advise(kind, SchemaKinds()))
	}
	s := schemaOf(t)
	s.Dialect, s.Title = "http://json-schema.org/draft-07/schema#", "eegbench "+kind+" file"
	data, err := json.MarshalIndent(s, "", "  ")
	return append(data, '\n'), err
}

func schemaOf(t reflect.Type) *schema {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch {
	case t == dateType || t == durationType:
		return &schema{Type: []string{"string", "integer"}}
	case t.Kind() == reflect.Struct:
		s := &schema{Type: []string{"object", "null"}, Properties: map[string]*schema{}, Additional: false}
		for _, f := range fieldsOf(t) {
			s.Properties[f.key] = schemaOf(f.typ)
			s.Properties[f.key].Description = f.doc
			if f.required {
				s.Required = append(s.Required, f.key)
			}
		}
		return s
	case t.Kind() == reflect.Map:
		return &schema{Type: []string{"object"}, Additional: schemaOf(t.Elem())}
	case t.Kind() == reflect.Slice:
		return &schema{AnyOf: []*schema{{Type: []string{"array"}, Items: schemaOf(t.Elem())}, schemaOf(t.Elem())}}
	case t.Kind() == reflect.Bool:
		return &schema{Type: []string{"boolean", "string"}}
	case t.Kind() == reflect.String:
		return &schema{Type: []string{"string", "number", "boolean"}}
	}
	// A quantity may be written with its unit.
	return &schema{Type: []string{"number", "string"}}
}
