package sax_test

import (
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestExternalParts(t *testing.T) {
	is := is.New(t)
	resolver := files(
		"dtd/a.dtd", "<?xml encoding='latin1'?><!ENTITY % on 'INCLUDE'><!ENTITY % m SYSTEM 'mod/m.ent'>\n<![%on;[%m;]]><![IGNORE[<![ ]]> junk ]]>",
		"dtd/mod/m.ent", "<!ENTITY % t SYSTEM 't.txt'><!ENTITY t '[%t;]'><!ENTITY e SYSTEM '../../my%20e.xml'>",
		"dtd/mod/t.txt", "one\r\ntwo",
		"my e.xml", encode(t, utf16BE, "\uFEFF<b>é&t;</b>"))
	log := xmltest.ParseEveryWay(t, `<!DOCTYPE a SYSTEM "dtd/a.dtd"><a>&e;</a>`, bounds, resolver)
	is.NoErr(log.Err)
	is.Equal(log.String(), `start-entity([dtd]) start-entity(m) end-entity(m) end-entity([dtd]) `+
		`<a> start-entity(e) <b> "é" start-entity(t) "[one\ntwo]" end-entity(t) </b> end-entity(e) </a>`)
	contains(t, log.Full[1], "dtd/a.dtd:2:9")
	contains(t, log.Full[6], "my e.xml:1:1 2")
}

// A countingResolver serves content for every request, and counts what is open.
type countingResolver struct {
	content      map[string]string
	opened, open int
}

type countedBody struct {
	io.Reader
	resolver *countingResolver
}

func (b countedBody) Close() error {
	b.resolver.open--
	return nil
}

func (c *countingResolver) Resolve(r entities.Request) (*entities.Resource, error) {
	c.opened, c.open = c.opened+1, c.open+1
	return &entities.Resource{Body: countedBody{strings.NewReader(c.content[r.SystemID]), c}}, nil
}

func TestResourcesAreClosed(t *testing.T) {
	const doc = `<!DOCTYPE a [<!ENTITY e SYSTEM "e"><!ENTITY f SYSTEM "f">]><a>&e;</a>`
	atB := func(act func() error) handler.Content {
		return &handler.Funcs{OnStartElement: func(e *handler.Element) error {
			if e.Name.Local == "b" {
				return act()
			}
			return nil
		}}
	}
	for name, c := range map[string]struct {
		inner string
		parse func(sax.Option)
	}{
		"at the end":     {"<b/>", func(o sax.Option) { xmltest.Parse(doc, xmltest.All, o) }},
		"on an error":    {"<b>", func(o sax.Option) { xmltest.Parse(doc, xmltest.All, o) }},
		"on a bad start": {"<?xml bad?>", func(o sax.Option) { xmltest.Parse(doc, xmltest.All, o) }},
		"on Stop":        {"<b/>", func(o sax.Option) { _ = sax.ParseBytes([]byte(doc), atB(func() error { return handler.Stop }), o) }},
		"on a failed Write": {"<b/>", func(o sax.Option) {
			_, _ = sax.NewParser(atB(func() error { return io.ErrClosedPipe }), o).Write([]byte(doc))
		}},
		"on a panic": {"<b/>", func(o sax.Option) {
			defer func() { _ = recover() }()
			_ = sax.ParseBytes([]byte(doc), atB(func() error { panic("handler") }), o)
		}},
		"on a reader's Close": {"<b/>", func(o sax.Option) {
			r := sax.NewReader(strings.NewReader(doc), o)
			_, _ = r.Next()
			_, _ = r.Next()
			_ = r.Close()
		}},
	} {
		t.Run(name, func(t *testing.T) {
			resolver := &countingResolver{content: map[string]string{"e": "&f;", "f": c.inner}}
			c.parse(sax.Resolver(resolver))
			is.New(t).Equal([]int{resolver.opened, resolver.open}, []int{2, 0})
		})
	}
}

func TestResolverErrorIsReachable(t *testing.T) {
	refuse := entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) { return nil, io.ErrClosedPipe })
	is.New(t).True(errors.Is(xmltest.Parse(doctype+"<a/>", xmltest.All, sax.Resolver(refuse)).Err, io.ErrClosedPipe))
}

const sharedDTD = `<!ENTITY % m SYSTEM "m">%m;<!ENTITY % kind "'plain'"><!ELEMENT a (#PCDATA|b)*><!ATTLIST a kind CDATA %kind; by CDATA "&who;" src ENTITY #IMPLIED>`

func loadShared(t *testing.T) (*sax.DTD, *countingResolver) {
	t.Helper()
	resolver := &countingResolver{content: map[string]string{"m": `<!ELEMENT b EMPTY><!ENTITY who "me"><!NOTATION png SYSTEM "png">`}}
	dtd, err := sax.LoadDTD(strings.NewReader(sharedDTD), nil, sax.Resolver(resolver))
	is.New(t).NoErr(err)
	return dtd, resolver
}

func TestLoadedDTD(t *testing.T) {
	dtd, resolver := loadShared(t)
	for doc, want := range map[string]string{
		`<a>&who;</a>`:                        `<a kind="plain" by="me"> "me" </a>`,
		`<!DOCTYPE a SYSTEM "elsewhere"><a/>`: `<!DOCTYPE a SYSTEM "elsewhere"> end-dtd <a kind="plain" by="me"> </a>`,
		`<?xml version="1.1"?><a/>`:           `<a kind="plain" by="me"> </a>`,
		`<b>x</b>`:                            `<b> invalid(1:4 validity/element-valid) "x" </b>`,
		`<!DOCTYPE a [<!ENTITY i SYSTEM "i" NDATA png><!ENTITY e "&who;">]><a src="i">&e;</a>`: `<!DOCTYPE a> end-dtd <a src="i" kind="plain" by="me"> "me" </a>`,
		`<!DOCTYPE a [<!ENTITY % kind "'own'">]><a/>`:                                          `<!DOCTYPE a> end-dtd <a kind="own" by="me"> </a>`,
		`<!DOCTYPE a [<!ENTITY who "you">]><a/>`:                                               `<!DOCTYPE a> end-dtd <a kind="plain" by="you"> </a>`,
		`<!DOCTYPE a [<!ATTLIST a by CDATA "all">]><a/>`:                                       `<!DOCTYPE a> end-dtd <a by="all" kind="plain"> </a>`,
	} {
		t.Run(doc, func(t *testing.T) {
			is := is.New(t)
			log := xmltest.ParseEveryWay(t, doc, xmltest.Content|xmltest.Reports|handler.KindStartDTD|handler.KindEndDTD|handler.KindElementDecl, sax.UseDTD(dtd), sax.Validate())
			is.NoErr(log.Err)
			is.Equal(log.String(), want)
		})
	}
	is.New(t).Equal(resolver.opened, 1)
}

func TestLoadedDTDIsSharedByGoroutines(t *testing.T) {
	dtd, _ := loadShared(t)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			for range 50 {
				if err := sax.ParseBytes([]byte("<a>&who;<b/></a>"), handler.Base{}, sax.UseDTD(dtd), sax.Validate()); err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
}

func TestLoadedDTDLendsNoResolver(t *testing.T) {
	is := is.New(t)
	dtd, resolver := loadShared(t)
	log := xmltest.Parse(`<!DOCTYPE a [<!ENTITY % m SYSTEM "secret">]><a/>`, xmltest.Reports, sax.UseDTD(dtd))
	contains(t, log.String(), "skipped-entity(m)")
	is.Equal(resolver.opened, 1)
}

func TestLoadDTD(t *testing.T) {
	is := is.New(t)
	log := xmltest.NewLog(handler.DTDKinds | handler.KindComment)
	flawed, err := sax.LoadDTD(strings.NewReader(anyA+"<!--c-->"+anyA), log)
	is.NoErr(err)
	is.Equal(log.String(), anyA+" <!--c-->")
	is.Equal(xmltest.Parse("<a/>", xmltest.Content, sax.UseDTD(flawed), sax.Validate()).Fault().Code, lexer.UniqueElementDeclaration)

	_, log.Err = sax.LoadDTD(strings.NewReader("\n<!ELEMENT a>"), nil, sax.SystemID("a.dtd"))
	is.Equal(log.Fault().Position.String(), "a.dtd:2:12")
	_, log.Err = sax.LoadDTD(strings.NewReader(strings.Repeat(" ", 9999)), nil, sax.MaxDTDSize(5000))
	is.Equal(log.Fault().Code, lexer.DTDSizeLimit)
}

func TestSuppliedDTDFailsAtTheRoot(t *testing.T) {
	is := is.New(t)
	flawed, err := sax.LoadDTD(strings.NewReader(anyA+anyA), nil)
	is.NoErr(err)
	log := xmltest.NewLog(xmltest.Content)
	p := sax.NewParser(log, sax.UseDTD(flawed), sax.Validate())
	for _, doc := range []string{`<!DOCTYPE a [<!ELEMENT a ANY>]><a/>`, `<a k="1"/>`} {
		log.Err = p.ParseBytes([]byte(doc))
		is.Equal(log.Fault().Code, lexer.UniqueElementDeclaration)
	}
	is.Equal(log.String(), "")
}

func TestUndeclaredParameterEntityIsNotFatal(t *testing.T) {
	is := is.New(t)
	const dtd = `%u;<!ENTITY % any "ANY"><!ELEMENT b %any;><!ELEMENT a %model;><!ATTLIST b %name; CDATA ">"><!ATTLIST a k CDATA "v">`
	log := xmltest.ParseEveryWay(t, doctype+"<a/>", xmltest.Reports|handler.KindElementDecl, files("a.dtd", dtd))
	is.NoErr(log.Err)
	is.Equal(log.String(), `skipped-entity(u) <!ELEMENT b ANY> skipped-entity(model) skipped-entity(name) <a k="v"> </a>`)

	driven, err := sax.LoadDTD(strings.NewReader("<!ELEMENT a %model;>"), nil)
	is.NoErr(err)
	is.NoErr(xmltest.Parse(`<!DOCTYPE a [<!ENTITY % model "EMPTY">]><a/>`, xmltest.Content, sax.UseDTD(driven), sax.Validate()).Err)
}
