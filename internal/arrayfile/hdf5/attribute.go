package hdf5

// Attribute is a short text or a count that is attached to an object. What it is
// not is zero.
type Attribute struct {
	Text  string
	Count int
}

// Attribute returns the attribute of that name. Only those in the object's header
// are found, which is where MATLAB and Octave put theirs.
func (o *Object) Attribute(name string) (Attribute, bool) {
	for _, m := range o.messages {
		if m.kind != attributeMessage || m.shared {
			continue
		}
		c := &cursor{file: o.file, data: m.data}
		version := c.int(1)
		c.skip(1)
		nameSize, typeSize, spaceSize := c.int(2), c.int(2), c.int(2)
		switch version {
		case 1:
			nameSize, typeSize, spaceSize = padded(nameSize), padded(typeSize), padded(spaceSize)
		case 3:
			c.skip(1) // the name's encoding
		}
		if text(c.bytes(nameSize)) != name {
			continue
		}
		t := readDatatype(c.part(typeSize))
		c.skip(spaceSize)
		switch value := c.bytes(t.size); {
		case c.err == nil && t.class == stringClass:
			return Attribute{Text: text(value)}, true
		case c.err == nil && t.class == integerClass && t.notData == "":
			return Attribute{Count: toInt(t.number.Bits(value))}, true
		}
		return Attribute{}, true
	}
	return Attribute{}, false
}
