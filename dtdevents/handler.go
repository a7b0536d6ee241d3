package dtdevents

// A BoundsHandler is told where the DTD starts and ends. Comments, instructions and the bounds
// of parameter entities that come between the two calls stand in the DTD.
type BoundsHandler interface {
	StartDTD(d *Doctype) error
	EndDTD() error
}

// An ElementHandler gets element type declarations.
type ElementHandler interface {
	ElementDecl(d *Element) error
}

// An AttributeHandler gets each attribute definition of an attribute-list declaration.
type AttributeHandler interface {
	AttributeDecl(d *Attribute) error
}

// An EntityHandler gets the declarations of internal, external and unparsed entities.
type EntityHandler interface {
	EntityDecl(d *Entity) error
}

// A NotationHandler gets notation declarations.
type NotationHandler interface {
	NotationDecl(d *Notation) error
}

// A Handler gets all of the DTD's own events.
type Handler interface {
	BoundsHandler
	ElementHandler
	AttributeHandler
	EntityHandler
	NotationHandler
}
