package flat

// ReadAtMost is Read with a lower limit on the number of nodes and attributes.
var ReadAtMost = read

// NameCount returns how many names the tree of n has numbered.
func NameCount(n Node) int { return len(n.store.names) }
