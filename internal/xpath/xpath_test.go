package xpath_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func source(doc string, opts ...sax.Option) *sax.Reader {
	return sax.NewReader(strings.NewReader(doc), opts...)
}

func readTree(t *testing.T, doc string) *tree.Node {
	t.Helper()
	root, err := tree.Read(source(doc))
	is.New(t).NoErr(err)
	return root
}

// numbers names elements by their attribute n. The document has none.
func numbers(nodes []*tree.Node) (all []string) {
	for _, n := range nodes {
		number, _ := n.Attr("", "n")
		all = append(all, string(number))
	}
	return all
}

func expect[T comparable](t *testing.T, got, want []T, context ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v\n%s", got, want, strings.Join(context, "\n"))
	}
}

// Each generated document gets 20 paths: by turns an absolute one, and two relative alternatives from a random element.
func TestTreesAgreeWithTheReference(t *testing.T) {
	is, g, found := is.New(t), generator{rand.New(rand.NewPCG(1, 22))}, 0
	for range 500 {
		doc := g.document()
		root := readTree(t, doc)
		flatRoot, err := flat.Read(source(doc))
		is.NoErr(err)
		elements, _ := root.FindAll("//*")
		flatElements, _ := flatRoot.FindAll("//*")
		for round := range 20 {
			start := g.IntN(len(elements))
			p, from := g.absolute(), root
			if round%2 == 0 {
				p, from = either(g.relative(3), g.relative(1)), elements[start]
			}
			want := numbers(p.inOrder(root, from))
			got, err := elements[start].FindAll(p.text)
			is.NoErr(err)
			expect(t, numbers(got), want, p.text, doc, fmt.Sprint("tree, from ", start))

			flatGot, err := flatElements[start].FindAll(p.text)
			is.NoErr(err)
			var flatNumbers []string
			for _, n := range flatGot {
				number, _ := n.Attr("", "n")
				flatNumbers = append(flatNumbers, number)
			}
			expect(t, flatNumbers, want, p.text, doc, fmt.Sprint("flat, from ", start))
			found += min(len(want), 1)
		}
	}
	is.True(found > 3000)
}

// Each generated document gets 25 absolute paths.
func TestTheReferenceAgreesWithXmllint(t *testing.T) {
	xmllint, g := xmltest.Program(t, "xmllint"), generator{rand.New(rand.NewPCG(2, 22))}
	for range 40 {
		doc := g.document()
		root := readTree(t, doc)
		var texts, asked, want []string
		for range 25 {
			// Each path is asked for the number of its nodes, and for one more than it should have.
			p := g.absolute()
			found, err := root.FindAll(p.text)
			is.New(t).NoErr(err)
			expect(t, found, p.inOrder(root, root), p.text, doc)
			for i, number := range append(numbers(found), "") {
				asked = append(asked, fmt.Sprintf("count((%s)[%d]), ':', (%[1]s)[%[2]d]/@n, ' '", p.text, i+1))
				want = append(want, fmt.Sprint(min(len(found)-i, 1), ":", number))
			}
			texts = append(texts, p.text)
		}
		command := exec.CommandContext(t.Context(), xmllint, "--xpath", "concat("+strings.Join(asked, ",")+")", "-")
		command.Stdin = strings.NewReader(doc)
		out, err := command.Output()
		is.New(t).NoErr(err)
		expect(t, strings.Fields(string(out)), want, append(texts, doc)...)
	}
}

func isInside(n, outer *tree.Node) bool {
	return n.Start.Offset > outer.Start.Offset && n.Start.Offset < outer.End.Offset
}

// recordsOf returns those of matches that are inside no other.
func recordsOf(matches []*tree.Node) (outermost []*tree.Node) {
	for _, n := range matches {
		if len(outermost) == 0 || !isInside(n, outermost[len(outermost)-1]) {
			outermost = append(outermost, n)
		}
	}
	return outermost
}

func offsets(nodes []*tree.Node) (all []int64) {
	for _, n := range nodes {
		all = append(all, n.Start.Offset)
	}
	return all
}

// forRecords returns a path that a stream takes.
func (g generator) forRecords() path {
	for {
		p := g.absolute()
		if _, _, err := xpath.ParseForRecords([]string{p.text}); err == nil {
			return p
		}
	}
}

// anySource hides that a source is this module's parser.
type anySource struct{ handler.Source }

// Each round generates a document and a path to records. Every fourth hides the reader behind another source,
// and two in three also ask for the matches inside the records.
func TestRecordsAgreeWithTheReference(t *testing.T) {
	is, g := is.New(t), generator{rand.New(rand.NewPCG(3, 22))}
	for round := range 6000 {
		doc, p := g.document(), g.forRecords()
		root := readTree(t, doc)
		var src handler.Source = source(doc)
		if round%4 == 0 {
			src = anySource{src}
		}
		var got, withInner []int64
		for record, err := range records.Each(src, p.text) {
			is.NoErr(err)
			got, withInner = append(got, record.Start.Offset), append(withInner, record.Start.Offset)
			if round%3 > 0 {
				record.OnInnerMatch(func(start lexer.Position) { withInner = append(withInner, start.Offset) })
				is.NoErr(record.Decode(new(struct{})))
			}
		}
		matches := p.inOrder(root, root)
		expect(t, got, offsets(recordsOf(matches)), p.text, doc)
		if round%3 > 0 {
			expect(t, withInner, offsets(matches), p.text, doc)
		}
	}
}

// endings are the ways in which a column can end, in the order that they have in an element.
var endings = []string{"", "/name()", "/@k", "/text()"}

func valueOf(n *tree.Node, ending string) (value string, ok bool) {
	switch ending {
	case "/name()":
		return n.Name.Local, n.Kind == tree.Element
	case "/@k":
		k, ok := n.Attr("", "k")
		return string(k), ok
	case "/text()":
		for _, child := range n.Children {
			if child.Kind != tree.Element {
				value += child.Text()
			}
		}
		return value, true
	}
	return n.Text(), true
}

type field struct {
	path
	ending string
}

func (g generator) forColumn() field {
	for {
		f := field{g.relative(2), g.pick(endings...)}
		if g.IntN(2) == 0 {
			f.path = parent
			for _, next := range []path{parent, g.step(1), g.step(1)} {
				if g.IntN(2) == 0 {
					f.path = join(f.path, join(self("/"), next))
				}
			}
		}
		f.text += f.ending
		if _, err := xpath.ParseForColumn(f.text); err == nil {
			return f
		}
	}
}

// columnOf returns the values that a record has, and whether an ancestor has more, which come too late.
func columnOf(root, record *tree.Node, fields []field) (values []string, late, lateFirst bool) {
	ends := make([][]*tree.Node, len(fields))
	for i, f := range fields {
		ends[i] = f.from(record)
	}
	for n := range root.All() {
		for _, ending := range endings {
			inTime := false
			for i, f := range fields {
				if f.ending != ending || !slices.Contains(ends[i], n) {
					continue
				}
				isKnown := n.End.Offset <= record.Start.Offset || (ending == "/@k" || ending == "/name()") && n.Start.Offset < record.Start.Offset
				isOwn := !strings.HasPrefix(strings.TrimPrefix(f.text, "./"), "..")
				_, exists := valueOf(n, ending)
				inTime = inTime || isKnown || isOwn
				late = late || exists && !isKnown && !isOwn
			}
			if value, exists := valueOf(n, ending); inTime && exists {
				values = append(values, value)
			}
			lateFirst = lateFirst || late && len(values) == 0
		}
	}
	return values, late, lateFirst
}

// Each round generates a document, a path to records, and a column of one or more alternatives. Every second
// column takes all its matches, and every fifth round hides the reader behind another source.
func TestColumnsAgreeWithTheReference(t *testing.T) {
	is, g := is.New(t), generator{rand.New(rand.NewPCG(4, 22))}
	for round := range 6000 {
		doc, p := g.document(), g.forRecords()
		fields := []field{g.forColumn()}
		column := records.Column{Path: fields[0].text, All: round%2 == 0}
		for g.IntN(2) == 0 {
			fields = append(fields, g.forColumn())
			column.Path += "|" + fields[len(fields)-1].text
		}
		row, err := records.NewRow(column)
		is.NoErr(err)
		root, warned, missed := readTree(t, doc), false, false
		var src handler.Source = source(doc)
		if round%5 == 0 {
			src = anySource{src}
		}
		src = filter.Problems(src, func(e *handler.Event) error {
			warned = e.Problem.Code == records.LateContent
			return nil
		})
		left := recordsOf(p.inOrder(root, root))
		for record, err := range records.EachWithColumns(src, []records.Column{column}, p.text) {
			is.NoErr(errors.Join(err, record.Fill(row)))
			var got []string
			for value := range row.Values(0) {
				got = append(got, string(value))
			}
			want, late, lateFirst := columnOf(root, left[0], fields)
			context := fmt.Sprintln(p.text, column, record.Start, doc)
			expect(t, []int{row.Matches(0)}, []int{len(want)}, context)
			missed = missed || lateFirst || late && column.All
			if !column.All {
				want = want[:min(len(want), 1)]
			}
			expect(t, got, want, context)
			left = left[1:]
		}
		is.Equal(len(left), 0)
		expect(t, []bool{warned}, []bool{missed}, fmt.Sprintln("the warning", p.text, column, doc))
	}
}

// A countedTree counts the nodes and attributes that it is asked for.
type countedTree struct {
	cursor.Recording
	work int
}

func (c *countedTree) Child(n, place int) (child, next int, ok bool) {
	c.work++
	return c.Recording.Child(n, place)
}

func TestSearchesAreLinear(t *testing.T) {
	const size = 3000
	for shape, doc := range map[string]string{
		"deep":      strings.Repeat("<a>", size) + "<b/>x" + strings.Repeat("</a>", size),
		"deep text": strings.Repeat("<a>x", size) + strings.Repeat("</a>", size),
		"wide":      "<a>" + strings.Repeat("<a>x</a>", size) + "<b/></a>",
		"comb":      strings.Repeat("<a><a/>", size/2) + strings.Repeat("</a>", size/2),
	} {
		recorded := new(countedTree)
		recorded.Reset()
		is.New(t).NoErr(sax.Parse(strings.NewReader(doc), recorded))
		for _, text := range []string{
			"//a//a//a", "//a/..", "//a[last()]", "//a/..//a/../a[2]", "//a[.//b]", "//a[.='x']", "//a[.!='x']", "//a[..='x']",
			"//a[../b]", "//a[..//a[last()]='x']", "//a[.//a[.//a[.//b]]]", "//a[.//@k]", "//a[not(.//b) or .='x']", "//a[text()='x']",
		} {
			all, err := xpath.ParseForTree(text)
			is.New(t).NoErr(err)
			var search xpath.Search[int]
			recorded.work = 0
			is.New(t).NoErr(search.Find(recorded, 0, all, func(int) (more bool) {
				recorded.work++
				return true
			}))
			if work := search.Work() + recorded.work; work < size || work > 40*size {
				t.Errorf("%s on a %s document of %d elements takes %d steps", text, shape, size, work)
			}
		}
	}
}

func TestWhatAPathCannotDoIsRefusedWithTheReason(t *testing.T) {
	forRecords := func(text string) error { return xmltest.Drain(records.Each(source("<a/>"), text)) }
	forColumn := func(text string) error {
		_, err := records.NewRow(records.Column{Path: text})
		return err
	}
	forTree := func(text string) error {
		_, err := flat.Node{}.Find(text)
		return err
	}
	withoutNamespaces := func(text string) error { return xmltest.Drain(records.Each(source("<a/>", sax.NoNamespaces()), text)) }
	nested := func(depth int) string { return strings.Repeat("a[", depth) + "a" + strings.Repeat("]", depth) }
	is.New(t).NoErr(forTree(nested(8)))
	for _, c := range []struct {
		use       func(string) error
		text, why string
	}{
		{forRecords, "a[b]/c", "last step"},
		{forRecords, "a[last()]", "which element is the last"},
		{forRecords, "a/..", "parent"},
		{forRecords, "a[b[../..]]", "outside"},
		{forRecords, "a/text()", "a record is an element"},
		{forRecords, "a[starts-with(text()[2],'x')]", "only an element takes a test"},
		{forRecords, "a[@k[.=2]]", "only an element takes a test"},
		{forRecords, "a[(b)[1]]", "can follow parentheses"},
		{forColumn, "a/../../b", "only at the start"},
		{forColumn, "..", "has not ended"},
		{forColumn, "../text()", "has not ended"},
		{forColumn, "..//a", "not kept whole"},
		{forColumn, "../a[b]", "not kept whole"},
		{forColumn, "a/line()", "stand alone"},
		{forColumn, ".//text()", "functions"},
		{forTree, "a/@k", "lead to elements"},
		{forTree, "a[translate(.,'a','b')]", "translate() is not supported"},
		{forTree, "a[count('b')]", "takes a path"},
		{forTree, "a[contains(b)]", "1 arguments"},
		{forTree, "a[" + strings.Repeat("(", 1<<20), "at most 64 operators"},
		{forTree, "a[" + strings.Repeat("b=", 1<<20), "at most 64 operators"},
		{forRecords, "a[position()<last()]", "which element is the last"},
		{forTree, "a[0]", "from 1"},
		{forTree, "a[last()+1]", "operators"},
		{forTree, "a[b='x]", "quotation marks"},
		{forTree, "a[//b]", "starts at the element"},
		{forTree, "a//..", "cannot follow"},
		{forTree, "..[a]", "no test"},
		{forTree, nested(9), "at most 8 tests"},
		{forTree, nested(1 << 20), "at most 8 tests"},
		{withoutNamespaces, "a[b[{u}c]]", "namespaces are off"},
	} {
		if err := c.use(c.text); !errors.Is(err, records.ErrPath) || !strings.Contains(err.Error(), c.why) {
			t.Errorf("%.40s gives %v, want %q in that", c.text, err, c.why)
		}
	}
}

// FuzzParse also runs what it has parsed, and holds the two ways of matching to one result.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"//a[b/@k!='x'][2]|/a//{u}*", "../a[1]/text()|name()", ".//a[last()-1][.='x']/..", "a[a[.//@k|b]]", "//a[not(b>1 or count(.//text())=position())]"} {
		f.Add(seed)
	}
	const doc = "<a k='x'>x<a><b k='y'>y</b><a/></a><b>x</b><a><b/></a></a>"
	f.Fuzz(func(t *testing.T, text string) {
		root := readTree(t, doc)
		found, treeErr := root.FindAll(text)
		var got []int64
		var recordsErr error
		for record, err := range records.Each(source(doc), text) {
			if recordsErr = err; err == nil {
				got = append(got, record.Start.Offset)
			}
		}
		if treeErr == nil && recordsErr == nil && strings.HasPrefix(text, "/") {
			expect(t, got, offsets(recordsOf(found)))
		}
		columns := []records.Column{{Path: text, All: true}}
		row, columnErr := records.NewRow(columns...)
		for record, err := range records.EachWithColumns(source(doc), columns, "/a/*") {
			if columnErr == nil {
				is.New(t).NoErr(errors.Join(err, record.Fill(row)))
			}
		}
		for _, err := range []error{treeErr, recordsErr, columnErr} {
			is.New(t).True(err == nil || errors.Is(err, records.ErrPath))
		}
	})
}

// A search of all the siblings for each of them would allocate in step with their number.
func TestFindUnderTheParentStopsAtTheFirstMatch(t *testing.T) {
	allocations := func(siblings int) float64 {
		doc := "<r><t/>" + strings.Repeat("<a/>", siblings) + "</r>"
		inTree, _ := readTree(t, doc).Find("//a")
		flatRoot, err := flat.Read(source(doc))
		is.New(t).NoErr(err)
		inFlat, _ := flatRoot.Find("//a")
		return testing.AllocsPerRun(5, func() {
			found, _ := inTree.Find("../t")
			foundFlat, _ := inFlat.Find("../t")
			is.New(t).Equal(found.Name.Local+foundFlat.Name().Local, "tt")
		})
	}
	is.New(t).Equal(allocations(10_000), allocations(1))
}
