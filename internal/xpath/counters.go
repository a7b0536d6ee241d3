package xpath

// counters hold, for the node and each open element, how many of its children have come to each
// test of position.
type counters struct {
	positionTests int     // in all the paths
	firstTest     []int   // for each path, how many of those the paths before it have
	counts        []int64 // positionTests for each depth

	// countedDepth is the least depth of a child that has been counted in a parent which is still
	// open, or 0. It is brought up to date when an element is entered, so that leaving costs nothing.
	countedDepth int
	uncertain    bool
}

// unknownCount stands for the count in an element whose earlier children have not been seen.
const unknownCount = -1

func counts(t test) bool { return t.counts }

func countersFor(paths []Path) counters {
	var c counters
	for i := range paths {
		c.positionTests += paths[i].countTests(counts)
	}
	if c.positionTests == 0 {
		return c
	}
	c.firstTest = make([]int, len(paths))
	for i := 1; i < len(paths); i++ {
		c.firstTest[i] = c.firstTest[i-1] + paths[i-1].countTests(counts)
	}
	return c
}

func (c *counters) resetCounts() {
	c.countedDepth, c.uncertain = 0, false
	c.counts = append(c.counts[:0], make([]int64, c.positionTests)...)
}

// enterCounts starts those of a child of the element at depth.
func (c *counters) enterCounts(depth int) {
	if c.countedDepth > depth+1 {
		c.countedDepth = 0
	}
	c.counts = append(c.counts[:(depth+1)*c.positionTests], make([]int64, c.positionTests)...)
}

func (c *counters) counter(depth, path int, t *test) *int64 {
	return &c.counts[depth*c.positionTests+c.firstTest[path]+t.counter]
}

// count returns the position of one more child of the element at depth.
func (c *counters) count(depth, path int, t *test) int64 {
	counter := c.counter(depth, path, t)
	if *counter == unknownCount {
		c.uncertain = true
		return unknownCount
	}
	if c.countedDepth == 0 {
		c.countedDepth = depth + 1
	}
	*counter++
	return *counter
}

// CountsPositions reports whether a path has a test such as [2].
func (m *Matcher) CountsPositions() bool { return m.positionTests > 0 }

// DependentDepth returns the least depth at which a match may depend on siblings that have been
// counted already, or 0 if there is none.
func (m *Matcher) DependentDepth() int {
	if m.countedDepth == 0 || m.countedDepth > m.depth()+1 {
		return 0
	}
	return m.countedDepth
}

// ForgetPositions says that some children of the element where the matcher stands have not been seen.
func (m *Matcher) ForgetPositions() {
	if m.positionTests == 0 {
		return
	}
	counts := m.counts[m.depth()*m.positionTests:]
	for i := range m.positionTests {
		counts[i] = unknownCount
	}
}

// IsUncertain reports whether Enter has needed a position that was forgotten.
func (m *Matcher) IsUncertain() bool { return m.uncertain }
