package apitest

import (
	"bytes"
	"compress/gzip"
	std "encoding/xml"
	"errors"
	"io"
	"sync"
	"testing/fstest"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/edit"
	"github.com/saxifrage-xml/saxifrage/sax/input"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
	"github.com/saxifrage-xml/saxifrage/xml"
)

type anything struct {
	Attrs []xml.Attr `xml:",any,attr"`
	Text  string     `xml:",chardata"`
	Kids  []anything `xml:",any"`
}

type named struct {
	XMLName xml.Name `xml:"a"`
}

type typed struct {
	K []int  `xml:"k,attr"`
	B []bool `xml:"b"`
}

// The methods of these two take our decoder, and that of encoding/xml.
type (
	byOurMethod   struct{ Kids []byOurMethod }
	byTheirMethod struct{}
)

func (m *byOurMethod) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	var content struct {
		Kids []byOurMethod `xml:",any"`
	}
	err := d.DecodeElement(&content, &start)
	m.Kids = content.Kids
	return err
}

func (*byTheirMethod) UnmarshalXML(d *std.Decoder, _ xml.StartElement) error { return d.Skip() }

// decodeEach decodes the root's children with package xml, and gives each to use.
func decodeEach[T any](doc io.Reader, use func(T) error) error {
	d := xml.NewDecoder(doc)
	d.Strict = false
	for isInside := false; ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		start, isStart := token.(xml.StartElement)
		if isStart && isInside {
			var v T
			err = errors.Join(d.DecodeElement(&v, &start), use(v))
		}
		if err != nil {
			return err
		}
		isInside = isInside || isStart
	}
}

func discard[T any](T) error { return nil }

func ignore(*handler.Event) error { return nil }

// jobs are those whose cost is measured. Errors are left aside: a limit is one way to keep the promise.
var jobs = map[string]func(doc io.Reader, out io.Writer, opts []sax.Option){
	"check": func(doc io.Reader, _ io.Writer, opts []sax.Option) { _ = sax.Check(doc, ignore, opts...) },
	"one write": func(doc io.Reader, _ io.Writer, opts []sax.Option) {
		p := sax.NewParser(handler.Base{}, opts...)
		_, _ = io.Copy(p, doc) // a bytes.Reader writes all at once
		_ = p.Close()
	},
	"validate": func(doc io.Reader, _ io.Writer, opts []sax.Option) {
		_ = sax.Check(doc, ignore, append(opts, sax.Validate())...)
	},
	"records": func(doc io.Reader, _ io.Writer, opts []sax.Option) {
		_ = xmltest.Drain(records.Decode[anything](sax.NewReader(doc, opts...), "a|b"))
	},
	"strict structs": func(doc io.Reader, _ io.Writer, opts []sax.Option) {
		opts = append(opts, sax.RejectUnknown(), sax.SchemaValues(), sax.MaxRecordSize(1<<20))
		records.Decode[typed](sax.NewReader(doc, opts...), "a")(func(typed, error) (goOn bool) { return true })
	},
	"parallel": func(doc io.Reader, _ io.Writer, opts []sax.Option) {
		_ = xmltest.Drain(parallel.Decode[anything](doc, "b", append(opts, parallel.Workers(3), parallel.PieceSize(500))...))
	},
	"tree":   func(doc io.Reader, _ io.Writer, opts []sax.Option) { _, _ = tree.Read(sax.NewReader(doc, opts...)) },
	"writer": func(doc io.Reader, out io.Writer, opts []sax.Option) { _ = sax.Parse(doc, writer.New(out), opts...) },

	"package xml": func(doc io.Reader, _ io.Writer, _ []sax.Option) { _ = decodeEach(doc, discard[byOurMethod]) },
	"package xml, with methods of encoding/xml": func(doc io.Reader, _ io.Writer, _ []sax.Option) {
		_ = decodeEach(doc, discard[byTheirMethod])
	},
	"methods": func(doc io.Reader, _ io.Writer, opts []sax.Option) {
		_ = xmltest.Drain(records.Decode[byOurMethod](sax.NewReader(doc, opts...), "a|b|c"))
	},

	"Marshal": func(doc io.Reader, out io.Writer, opts []sax.Option) {
		var v anything
		if sax.UnmarshalRead(doc, &v, append(opts, sax.Types(named{}))...) == nil {
			_ = writer.New(out, writer.Prefix("p", "u")).Encode(v)
		}
	},
	"conditions": func(doc io.Reader, _ io.Writer, opts []sax.Option) {
		_ = xmltest.Drain(records.Each(sax.NewReader(doc, opts...), "a[count(b)>@k or contains(text(),'x')]|b[not(@k<5)]"))
	},
	"edit, matching the indent": func(doc io.Reader, out io.Writer, opts []sax.Option) {
		_ = edit.Copy(out, doc, "a|b", func(n *tree.Node) error {
			n.AddElement("new").AddElement("inner")
			return nil
		}, append(opts, edit.MatchIndent())...)
	},

	"schema": func(doc io.Reader, _ io.Writer, opts []sax.Option) {
		_ = sax.Parse(doc, keyedSchema().Filter(handler.NewRelay(ignore)), opts...)
	},

	"flat":          searchFlatTree,
	"table":         fillRows,
	"edit":          editEveryRecord,
	"next document": readPastErrors,
	"compressed":    readCompressed,
}

var keyedSchema = sync.OnceValue(func() *schema.Schema {
	const doc = `<schema xmlns="http://www.w3.org/2001/XMLSchema">
		<element name="r"><unique name="u"><selector xpath=".//*"/><field xpath="@k"/></unique></element>
		<element name="c"><unique name="v"><selector xpath="*"/><field xpath="@k"/></unique></element>
		<element name="b" type="IDREFS"/><element name="t" type="decimal"/>
	</schema>`
	s, err := schema.Load(entities.FS(fstest.MapFS{"s.xsd": {Data: []byte(doc)}}), "s.xsd")
	if err != nil {
		panic(err)
	}
	return s
})

func searchFlatTree(doc io.Reader, out io.Writer, opts []sax.Option) {
	root, _ := flat.Read(sax.NewReader(doc, opts...))
	for _, path := range []string{"//a//a//a", "//*/..", "//*[last()]", "//*[b='x']", "//*[.='x'][2]"} {
		_, _ = root.FindAll(path)
	}
	_ = root.Replay(writer.New(out))
}

func fillRows(doc io.Reader, _ io.Writer, opts []sax.Option) {
	columns := []records.Column{{Path: "../t"}, {Path: "../@k"}, {Path: "b[last()]"}, {Path: ".//b", All: true}, {Path: "name()"}, {Path: "text()"}}
	row, _ := records.NewRow(columns...)
	for record, err := range records.EachWithColumns(sax.NewReader(doc, opts...), columns, "a[b='x']|b[2]") {
		if err == nil {
			_ = record.Fill(row)
		}
	}
}

func editEveryRecord(doc io.Reader, out io.Writer, opts []sax.Option) {
	_ = edit.Copy(out, doc, "a|b", func(n *tree.Node) error {
		n.SetAttr("", "k", "<")
		for child := range n.Elements() {
			child.SetText("&")
		}
		if n.Name.Local == "a" {
			n.Remove()
		}
		return nil
	}, opts...)
}

func readPastErrors(doc io.Reader, _ io.Writer, opts []sax.Option) {
	r := sax.NewReader(doc, append(opts, sax.MultipleDocuments())...)
	for {
		err := xmltest.Drain(r.All())
		if _, isFault := errors.AsType[*sax.Error](err); !isFault || r.NextDocument() != nil {
			return
		}
	}
}

var compressor = gzip.NewWriter(nil)

// readCompressed makes a stream of every 100 bytes.
func readCompressed(doc io.Reader, _ io.Writer, opts []sax.Option) {
	var compressed bytes.Buffer
	for err := error(nil); err == nil; {
		compressor.Reset(&compressed)
		_, err = io.CopyN(compressor, doc, 100)
		_ = compressor.Close()
	}
	if file, err := input.NewReader(&compressed); err == nil {
		_ = sax.Check(file, ignore, opts...)
		_ = file.Close()
	}
}
