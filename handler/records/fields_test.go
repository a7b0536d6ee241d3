package records_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestAlternativesGiveEachMatchOnceInDocumentOrder(t *testing.T) {
	const doc = `<r z="0"><g p="p" q="q"><a x="1" y="2">t<b k="3">u<c>v</c></b></a></g></r>`
	for path, want := range map[string]string{
		"@*|@x":                   "1 2",
		"@y|@x":                   "1 2",
		"@x|.":                    "tuv 1",
		"../@q|../@*|../../@z":    "0 p q",
		"@x|../@p":                "p 1",
		"b/c|b/@k|b":              "uv 3 v",
		".//@*|@y|b/@k":           "1 2 3",
		"b|.//b|*":                "uv",
		".//c|b/@k|@y|.|../../@z": "0 tuv 2 3 v",
	} {
		t.Run(path, func(t *testing.T) {
			is := is.New(t)
			row, err := records.NewRow(records.Column{Path: path, All: true}, records.Column{Path: path})
			is.NoErr(err)
			var all, first []string
			for record, err := range records.Each(sax.NewReader(strings.NewReader(doc)), "a") {
				is.NoErr(errors.Join(err, record.Fill(row)))
				for value := range row.Values(0) {
					all = append(all, string(value))
				}
				for value := range row.Values(1) {
					first = append(first, string(value))
				}
			}
			is.Equal(strings.Join(all, " "), want)
			is.Equal(first, all[:1])
			is.Equal(row.Matches(1), len(all))
		})
	}
}

func TestXPathThatWeLackIsRefusedWithTheReason(t *testing.T) {
	for path, why := range map[string]string{
		"//child::a": "axes", "a/following-sibling::b": "axes", "a[@attribute::k]": "axes", "child :: a": "axes", "a/self::*": "axes",
		"//node()": "functions", "(//a)": "functions", "a/node()": "functions", "//p:*": "{uri}*",
		"a[@k+1]": "operators", "a[@k div 2]": "operators", "a[@k=$v]": "variables",
	} {
		err := xmltest.Drain(records.Each(sax.NewReader(strings.NewReader("<a/>")), path))
		if !errors.Is(err, records.ErrPath) || !strings.Contains(err.Error(), why) {
			t.Errorf("%s gives %v, want a word on %s", path, err, why)
		}
	}
}

func TestInnerMatchesAreFoundHoweverTheRecordIsRead(t *testing.T) {
	const doc = "<r><a>1<x><a/></x><a>2</a></a><a>3</a></r>"
	row, err := records.NewRow(records.Column{Path: "@k"})
	is.New(t).NoErr(err)
	for name, read := range map[string]func(*records.Record) (string, error){
		"Text": (*records.Record).Text,
		"Fill": func(r *records.Record) (string, error) { return "", r.Fill(row) },
		"Decode": func(r *records.Record) (text string, err error) {
			err = r.Decode(&text)
			return text, err
		},
		"Raw": func(r *records.Record) (string, error) {
			raw, err := r.Raw()
			return string(raw), err
		},
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			var columns []int64
			readAll := func(path string, watch bool) (results []string) {
				for record, err := range records.Each(sax.NewReader(strings.NewReader(doc)), path) {
					is.NoErr(err)
					if watch {
						record.OnInnerMatch(func(start lexer.Position) { columns = append(columns, start.Column) })
					}
					result, err := read(record)
					results = append(results, fmt.Sprint(result, err))
				}
				return results
			}
			is.Equal(readAll("//a", true), readAll("/r/a", false))
			readAll("/r/a", true)
			is.Equal(columns, []int64{11, 19})
		})
	}
}
