package main

func Example() {
	main()
	// Output:
	// got ping "1" in stream 1
	// got ping "2" in stream 1
	// got ping "3" in stream 1
	// got ping "4" in stream 2
}
