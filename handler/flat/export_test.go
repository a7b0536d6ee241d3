package flat

// ReadAtMost is Read with a lower limit on the number of nodes and attributes.
var ReadAtMost = read
