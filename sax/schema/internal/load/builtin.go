package load

import (
	"maps"
	"sync"

	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// builtInTypes are shared by all schemas.
var builtInTypes = sync.OnceValue(func() map[component.Name]*component.Type {
	nameOf := func(local string) component.Name { return component.Name{Space: component.SchemaSpace, Local: local} }
	anything := &component.Wildcard{IsNegated: true, Process: component.Lax}
	children := component.NewGroup(component.Sequence, []*component.Particle{{Max: component.Unbounded, Wildcard: anything}})
	all := map[component.Name]*component.Type{nameOf("anyType"): {
		Name: nameOf("anyType"), Method: component.Restriction, IsComplex: true, Content: component.Mixed,
		Particle: children.Once(), Attributes: component.Attributes{Wildcard: anything},
	}}
	for _, b := range datatype.BuiltIns() {
		all[nameOf(b.Name)] = &component.Type{
			Name: nameOf(b.Name), Base: all[nameOf(b.Base)], Method: component.Restriction,
			Content: component.Simple, Datatype: b.Type,
		}
	}
	return all
})

func builtInType(local string) *component.Type {
	return builtInTypes()[component.Name{Space: component.SchemaSpace, Local: local}]
}

func builtInSchema() *component.Schema {
	s := &component.Schema{
		Elements: map[component.Name]*component.Element{}, Attributes: map[component.Name]*component.Attribute{},
		Types: maps.Clone(builtInTypes()), AnyType: builtInType("anyType"),
	}
	// Part 1, section 3.2.7.
	locations := &component.Type{Base: builtInType("anySimpleType"), Content: component.Simple}
	locations.Datatype = datatype.ListOf(builtInType("anyURI").Datatype)
	for local, t := range map[string]*component.Type{
		"type": builtInType("QName"), "nil": builtInType("boolean"),
		"schemaLocation": locations, "noNamespaceSchemaLocation": builtInType("anyURI"),
	} {
		name := component.Name{Space: component.InstanceSpace, Local: local}
		s.Attributes[name] = &component.Attribute{Name: name, Type: t}
	}
	return s
}

// xmlAttributes defines xml:lang and its kin, as far as no document has.
const xmlAttributes = `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
<attribute name="lang"><simpleType><union memberTypes="language">
	<simpleType><restriction base="string"><enumeration value=""/></restriction></simpleType>
</union></simpleType></attribute>
<attribute name="space"><simpleType>
	<restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction>
</simpleType></attribute>
<attribute name="base" type="anyURI"/>
<attribute name="id" type="ID"/>
<attributeGroup name="specialAttrs">
	<attribute ref="xml:base"/><attribute ref="xml:lang"/><attribute ref="xml:space"/><attribute ref="xml:id"/>
</attributeGroup>
</schema>`
