package bind

import (
	"bytes"
	"errors"
	"strings"
	"time"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// This file is for the option SchemaValues.

// isSchemaInstance reports whether name is in xsi's namespace. A prefix that is not declared stands for itself.
func isSchemaInstance(name *handler.Name) bool {
	return name.Space == events.SchemaInstance || name.Space == "xsi"
}

// schemaAttr returns the value of xsi:nil or xsi:type.
func schemaAttr(e *handler.Element, local string) (value string, ok bool) {
	for i := range e.Attrs {
		if a := &e.Attrs[i]; a.Name.Local == local && isSchemaInstance(&a.Name) {
			return string(bytes.TrimSpace(a.Value)), true
		}
	}
	return "", false
}

func isNil(e *handler.Element) bool {
	value, _ := schemaAttr(e, "nil")
	return value == "true" || value == "1"
}

var errSchemaTime = errors.New("expected a date such as 2026-12-31, or a time such as 2026-12-31T23:59:00, perhaps with a zone such as Z or +01:00")

func parseSchemaTime(moment *time.Time, text []byte) error {
	value := string(bytes.TrimSpace(text))
	if !hasSchemaShape(value) {
		return errSchemaTime
	}
	layout := time.DateOnly
	if strings.Contains(value, "T") {
		layout += "T" + time.TimeOnly
	}
	endsDay := strings.Contains(value, "T24:00:00") // the next day's start
	value = strings.Replace(value, "T24:00:00", "T00:00:00", 1)
	parsed, err := time.Parse(layout+"Z07:00", value)
	if err != nil {
		parsed, err = time.Parse(layout, value)
	}
	if err != nil || endsDay && parsed.Nanosecond() > 0 {
		return errSchemaTime
	}
	if endsDay {
		parsed = parsed.Add(24 * time.Hour)
	}
	*moment = parsed
	return nil
}

// hasSchemaShape refuses what time.Parse would accept and XML Schema does not: an hour of one digit,
// a comma before the fraction, or a zone beyond 14 hours.
func hasSchemaShape(value string) bool {
	rest, ok := cutShape(value, "0000-00-00")
	if afterTime, hasTime := cutShape(rest, "T00:00:00"); hasTime {
		rest = afterTime
		if fraction, hasFraction := cutShape(rest, ".0"); hasFraction {
			rest = strings.TrimLeft(fraction, "0123456789")
		}
	}
	if !ok || rest == "" || rest == "Z" {
		return ok
	}
	sign, zone := rest[0], rest[1:]
	rest, ok = cutShape(zone, "00:00")
	return ok && rest == "" && (sign == '+' || sign == '-') && zone <= "14:00" && zone[len("00:"):] < "60"
}

// cutShape returns what follows shape at the start of text. A zero in shape stands for any digit.
func cutShape(text, shape string) (rest string, ok bool) {
	if len(text) < len(shape) {
		return text, false
	}
	for i := range len(shape) {
		isDigit := '0' <= text[i] && text[i] <= '9'
		if text[i] != shape[i] && (shape[i] != '0' || !isDigit) {
			return text, false
		}
	}
	return text[len(shape):], true
}
