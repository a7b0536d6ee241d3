package xpath

// Work returns how many times s has looked at an element.
func (s *Search[N]) Work() int { return s.work }
