package xpath_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

func (g generator) nodes() string {
	return g.pick("a", "b", "*", ".", "@k", "@n", "@*", "b/@n", ".//b", ".//@k", "text()", "*/text()", ".//text()", "b|a/a|@k", "..", "../b", "*[2]", "a[@n>5]")
}

func (g generator) condition(depth int) string {
	if depth == 0 {
		return g.pick(g.nodes(), g.nodes(), "1", "2", "1.5", "-1", "'x'", "'1'", "''", "position()", "last()", "name()", "string-length()", "normalize-space()")
	}
	a, b := g.condition(g.IntN(depth)), g.condition(g.IntN(depth))
	switch g.IntN(8) {
	case 0:
		return g.pick("not(", "(", "string-length(", "normalize-space(") + a + ")"
	case 1:
		return g.pick("contains(", "starts-with(") + a + ", " + b + ")"
	case 2:
		return g.pick("count(", "name(", "local-name(") + g.nodes() + ")" + g.pick("", "=1", "='a'")
	case 3, 4:
		return a + g.pick(" and ", " or ") + b
	}
	return a + g.pick("=", " != ", "<", "<=", " > ", ">=") + b
}

// Each generated document gets 40 paths, in both trees, and as records and fields where a stream takes them.
func TestConditionsAgreeWithXmllint(t *testing.T) {
	is, xmllint, g := is.New(t), xmltest.Program(t, "xmllint"), generator{rand.New(rand.NewPCG(5, 22))}
	for range 60 {
		doc := strings.NewReplacer(">y<", g.pick("> 1 <", ">2<"), "'y'", "'1'").Replace(g.document())
		root := readTree(t, doc)
		flatRoot, err := flat.Read(source(doc))
		is.NoErr(err)
		var asked, got []string
		for range 40 {
			text := "//" + g.pick("a", "*") + "[" + g.condition(3) + "]"
			found, err := root.FindAll(text)
			if err != nil && strings.Contains(err.Error(), "count from 1") {
				continue
			}
			is.NoErr(err)
			flatFound, err := flatRoot.FindAll(text)
			is.NoErr(err)
			expect(t, []int{len(flatFound)}, []int{len(found)}, text, doc)
			sum := 0
			for _, number := range numbers(found) {
				var n int
				_, _ = fmt.Sscan(number, &n)
				sum += n
			}
			asked, got = append(asked, fmt.Sprintf("count(%s), ':', sum(%[1]s/@n), ' '", text)), append(got, fmt.Sprint(len(found), ":", sum))
			if _, _, err := xpath.ParseForRecords([]string{text}); err == nil {
				expect(t, recordOffsets(t, doc, "."+text), offsets(recordsOf(found)), text, doc)
				expect(t, fieldValues(t, "<top>"+doc+"</top>", "."+text+"/@n"), numbers(found), text, doc)
			}
		}
		command := exec.CommandContext(t.Context(), xmllint, "--nocdata", "--xpath", "concat("+strings.Join(asked, ",")+")", "-")
		command.Stdin = strings.NewReader(doc)
		out, err := command.Output()
		is.NoErr(err)
		for i, want := range strings.Fields(string(out)) {
			expect(t, got[i:i+1], []string{want}, asked[i], doc)
		}
	}
}

func recordOffsets(t *testing.T, doc, path string) (all []int64) {
	t.Helper()
	for record, err := range records.Each(source(doc), path) {
		is.New(t).NoErr(err)
		all = append(all, record.Start.Offset)
	}
	return all
}

func fieldValues(t *testing.T, doc, path string) (all []string) {
	t.Helper()
	row, err := records.NewRow(records.Column{Path: path, All: true})
	is.New(t).NoErr(err)
	for record, err := range records.Each(source(doc), "/*") {
		is.New(t).NoErr(errors.Join(err, record.Fill(row)))
		for value := range row.Values(0) {
			all = append(all, string(value))
		}
	}
	return all
}

func TestAQuadraticConditionMeetsALimit(t *testing.T) {
	const size = 9000
	deep := strings.Repeat("<a>some words", size) + strings.Repeat("</a>", size)
	wide := "<a>" + strings.Repeat("<b>1</b>", size) + "</a>"
	for path, doc := range map[string]string{"//a[count(.//a)=1]": deep, "//a[contains(.,'x')]": deep, "//a[b[.>../b]]": wide, "//a[position()=count(.//a)]": deep} {
		_, inTree := readTree(t, doc).FindAll(path)
		for _, err := range []error{inTree, xmltest.Drain(records.Each(source(doc), path))} {
			if !errors.Is(err, records.ErrPath) || !strings.Contains(err.Error(), "again and again") {
				t.Errorf("%s gives %v", path, err)
			}
		}
	}
}

func TestAPathIsParsedOnce(t *testing.T) {
	allocations := testing.AllocsPerRun(10, func() { _, _ = xpath.ParseForTree("a/b[c>1]") })
	is.New(t).Equal(allocations, 0.0)
}
