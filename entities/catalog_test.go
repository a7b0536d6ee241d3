package entities_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func catalog(entries string) string {
	return `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">` + entries + "</catalog>"
}

var mainCatalog = `<!DOCTYPE catalog SYSTEM "https://dtd.invalid/catalog.dtd" [<!ENTITY e "]>">]>` + catalog(`
	<nextCatalog catalog="missing.xml"/> <nextCatalog catalog="next.xml"/>
	<public publicId=" -//P  1//EN" uri="public"/>
	<system systemId="s:exact é" uri="system"/> <system systemId="s:exact é" uri="public"/>
	<rewriteSystem systemIdStartString="s:tree/" rewritePrefix="tree/"/>
	<rewriteSystem systemIdStartString="s:tree/deep/" rewritePrefix="tree/v-"/>
	<systemSuffix systemIdSuffix="x" uri="system"/> <systemSuffix systemIdSuffix="/suffix" uri="suffix"/>
	<delegateSystem systemIdStartString="d:" catalog="short.xml"/> <delegateSystem systemIdStartString="d:long" catalog="long.xml"/>
	<delegatePublic publicIdStartString="-//D" catalog="long.xml"/>
	<group prefer="system" xml:base="tree/"><public publicId="shy" uri="a"/></group>
	<o:other xmlns:o="urn:other"><public publicId="foreign" uri="public"/></o:other>
	<uri name="u:exact" uri="public"/> <uri name="s:exact é" uri="public"/> <rewriteURI uriStartString="u:tree/" rewritePrefix="tree/"/>
	<system systemId="s:remote" uri="https://dtd.invalid/a"/>`)

func TestCatalog(t *testing.T) {
	files := map[string]string{
		"main.xml":  mainCatalog,
		"next.xml":  catalog(`<nextCatalog catalog="main.xml"/><public publicId="later" uri="next"/><system systemId="d:none" uri="next"/>`),
		"short.xml": catalog(`<system systemId="d:long1" uri="short"/><system systemId="d:long2" uri="short"/><public publicId="only" uri="short"/>`),
		"long.xml":  catalog(`<system systemId="d:long1" uri="long"/><group prefer="system"><public publicId="-//D1" uri="long"/></group>`),
	}
	for name := range strings.FieldsSeq("public system suffix next short long tree/a tree/v-b secret") {
		files[name] = name
	}
	inFolder(t, files)
	resolver := entities.Catalog("main.xml")
	for _, c := range [][3]string{
		{"-//P 1//EN", "other", "public"},
		{"-//P 1//EN", "s:exact%20%C3%A9", "system"},
		{"", "urn:publicid:-:P+1:EN", "public"},
		{"", "urn:publicid:+-:P++1:EN", "public"},
		{"", "u:exact", "public"},
		{"", "u:tree/a", "tree/a"},
		{"", "u:tree/../secret", "-"},
		{"", "s:tree/a#part", "tree/a"},
		{"", "s:tree/a", "tree/a"},
		{"", "s:tree/deep/b", "tree/v-b"},
		{"", "s:tree/../secret", "-"},
		{"", "s:tree/%2e%2e/secret", "-"},
		{"", "s:tree/deep/x/../a", "-"},
		{"", "s:any/suffix", "suffix"},
		{"", "d:long1", "long"},
		{"", "d:long2", "short"},
		{"only", "d:none", "-"}, // delegation drops the public identifier, and never comes back
		{"-//D1", "other", "long"},
		{"shy", "other", "-"},
		{"shy", "", "tree/a"},
		{"later", "other", "next"},
		{"foreign", "other", "-"},
		{"", "s:remote", "-"},
	} {
		t.Run(c[0]+" "+c[1], func(t *testing.T) {
			is.New(t).Equal(read(t, resolver, entities.Request{PublicID: c[0], SystemID: c[1]}), c[2])
		})
	}
}

func TestCatalogIsReadOnFirstNeed(t *testing.T) {
	is := is.New(t)
	inFolder(t, map[string]string{"a": "a", "broken.xml": "<catalog"})
	resolver := entities.Catalog("broken.xml", "late.xml")
	is.NoErr(os.WriteFile("late.xml", []byte(catalog(`<system systemId="s" uri="a"/>`)), 0o600))
	is.Equal(read(t, resolver, entities.Request{SystemID: "s"}), "a")
	is.NoErr(os.Remove("late.xml"))
	is.Equal(read(t, resolver, entities.Request{SystemID: "s"}), "a")
	_, err := resolver.Resolve(entities.Request{SystemID: "other"})
	is.True(strings.Contains(err.Error(), "broken.xml:1:9"))
}

func TestCatalogDTDReadsBesideItself(t *testing.T) {
	is := is.New(t)
	inFolder(t, map[string]string{
		"c.xml":         catalog(`<system systemId="a.dtd" uri="dtd/a.dtd"/>`),
		"dtd/a.dtd":     `<!ENTITY % m SYSTEM "sub/m.ent">%m;`,
		"dtd/sub/m.ent": `<!ENTITY near SYSTEM "../near"><!ENTITY far SYSTEM "../../far">`,
		"dtd/near":      "near", "far": "far",
	})
	parse := func(subset, body string) *xmltest.Log {
		return xmltest.Parse(`<!DOCTYPE a SYSTEM "a.dtd" [`+subset+"]><a>"+body+"</a>", xmltest.Content, sax.Resolver(entities.Catalog("c.xml")))
	}
	is.Equal(parse("", "&near;").String(), `<a> "near" </a>`)
	is.Equal(parse("", "&far;").Fault().Code, lexer.Unresolved)
	is.Equal(parse(`<!ENTITY own SYSTEM "dtd/near">`, "&own;").Fault().Code, lexer.Unresolved)
}

func TestCatalogNestingLimit(t *testing.T) {
	files := map[string]string{"5.xml": catalog(`<system systemId="a.dtd" uri="a.dtd"/>`), "a.dtd": ""}
	for i := 1; i < 5; i++ {
		files[fmt.Sprint(i, ".xml")] = catalog(fmt.Sprintf(`<nextCatalog catalog="%d.xml"/>`, i+1))
	}
	inFolder(t, files)
	for limit, want := range map[int]lexer.Code{5: "", 4: lexer.NestingLimit} {
		log := xmltest.Parse(`<!DOCTYPE a SYSTEM "a.dtd"><a/>`, 0, sax.Resolver(entities.Catalog("1.xml")), sax.MaxNesting(limit))
		is.New(t).Equal(log.Fault().Code, want)
	}
}

// FuzzCatalog holds that a look-up ends, with a resource or an error, and that asking again gives the same.
func FuzzCatalog(f *testing.F) {
	f.Add(mainCatalog, "-//D1", "s:tree/c.xml")
	f.Add(catalog(`<rewriteSystem systemIdStartString="s:" rewritePrefix="./"/><delegatePublic publicIdStartString="" catalog="c.xml"/>`), "p", "s:c.xml")
	file := filepath.Join(f.TempDir(), "c.xml")
	f.Fuzz(func(t *testing.T, content, publicID, systemID string) {
		if strings.Contains(content, "..") || strings.Contains(content, `"/`) || strings.Contains(content, `'/`) ||
			strings.ContainsAny(content, "%&") || strings.Contains(strings.ToLower(content), "file:") {
			return // a catalog is trusted with any path, and this test keeps to its own folder
		}
		is := is.New(t)
		is.NoErr(os.WriteFile(file, []byte(content), 0o600))
		resolver := entities.Catalog(file)
		outcome := func() string {
			resource, err := resolver.Resolve(entities.Request{PublicID: publicID, SystemID: systemID})
			if err != nil {
				return err.Error()
			}
			is.NoErr(resource.Body.Close())
			is.Equal(resource.SystemID, filepath.ToSlash(file)) // the only file that it can reach
			return ""
		}
		is.Equal(outcome(), outcome())
	})
}

func TestLinksBesideACatalogsDTDAreFollowed(t *testing.T) {
	folder := inFolder(t, map[string]string{
		"main.xml": catalog(`<public publicId="p" uri="dtd/a.dtd"/>`), "dtd/a.dtd": `<!ENTITY % m SYSTEM "m.ent">%m;`, "etc/m.ent": `<!ENTITY e "1">`,
	})
	is.New(t).NoErr(os.Symlink(folder+"/etc/m.ent", "dtd/m.ent"))
	var text string
	is.New(t).NoErr(sax.Unmarshal([]byte(`<!DOCTYPE a PUBLIC "p" "x"><a>&e;</a>`), &text, sax.Resolver(entities.Catalog("main.xml"))))
	is.New(t).Equal(text, "1")
}

func TestCatalogPathMayBePercentEncoded(t *testing.T) {
	inFolder(t, map[string]string{"my dtds/main.xml": catalog(`<public publicId="p" uri="a.dtd"/>`), "my dtds/a.dtd": "found"})
	is.New(t).Equal(read(t, entities.Catalog("my%20dtds/main.xml"), entities.Request{PublicID: "p"}), "found")
}
